package table

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// decode undoes gzip and the encoding that the file marks or the user names.
// Other text passes as it is, and toUTF8 mends its cells.
func decode(r io.Reader, name string) (io.Reader, string, error) {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(512)
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, "", err
		}
		buffered = bufio.NewReader(unzipped)
		head, _ = buffered.Peek(512)
	}
	starts := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	var e encoding.Encoding
	switch {
	case starts("PK\x03\x04"), starts("\xd0\xcf\x11\xe0"):
		return nil, "", errors.New("this is a spreadsheet or a zip archive: save the table as CSV")
	case starts("GRIB"):
		return nil, "", errors.New("this is a GRIB file: convert it with `cdo -f nc copy` or grib_to_netcdf")
	case starts("CDF\x01"), starts("CDF\x02"), starts("CDF\x05"), starts("\x89HDF"):
		return nil, "", errors.New("this is NetCDF in a pipe or compressed with gzip: unpack it to a file first")
	case starts("\xef\xbb\xbf"):
		_, err := buffered.Discard(3)
		return buffered, "UTF-8", err
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		e, name = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > len(head)/4 && zeros[0] < zeros[1]/8+1:
		e, name = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case zeros[0] > len(head)/4 && zeros[1] < zeros[0]/8+1:
		e, name = unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	case zeros[0]+zeros[1] > len(head)/8 || starts("\x93NUMPY"):
		return nil, "", errors.New("this is neither a text table (CSV, TSV) nor NetCDF or HDF5")
	case name == "":
		return buffered, "", nil
	default:
		if e = encodingNamed(name); e == nil {
			return nil, "", fmt.Errorf("unknown `encoding` %q: name a one-byte code page such as windows-1251 or iso-8859-2, or save the file as UTF-8", name)
		}
	}
	return e.NewDecoder().Reader(buffered), name, nil
}

func encodingNamed(name string) encoding.Encoding {
	plain := strings.NewReplacer("-", "", "_", "", " ", "", "windows", "", "ibm", "", "codepage", "", "code page", "", "cp", "")
	key := plain.Replace(strings.ToLower(name))
	switch key {
	case "utf8", "ascii":
		return encoding.Nop
	case "latin1":
		return charmap.Windows1252
	}
	for _, e := range charmap.All {
		if plain.Replace(strings.ToLower(fmt.Sprint(e))) == key {
			return e
		}
	}
	return nil
}

// toUTF8 reads the bytes that are not UTF-8 as Windows-1252.
func toUTF8(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	var b strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(s[0])
		}
		b.WriteRune(r)
		s = s[size:]
	}
	return b.String()
}

// Text returns a cell as composed UTF-8, without the guard that Quote adds.
func Text(cell string) string {
	if len(cell) > 1 && cell[0] == '\'' && startsFormula(cell[1:]) {
		cell = cell[1:]
	}
	return norm.NFC.String(toUTF8(cell))
}

// Quote returns text as a cell that a spreadsheet will not run as a formula.
func Quote(text string) string {
	if startsFormula(text) {
		text = "'" + text
	}
	if strings.ContainsAny(text, ",;\t\"\r\n#") {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func startsFormula(text string) bool {
	return text != "" && strings.IndexByte("=+-@\t\r", text[0]) >= 0
}
