// Package restartfile reads and writes restarts.
//
// A restart is a line that names the format and its version, a count of records,
// the records, a count of arrays, the arrays, and the CRC-32 of all that. A record
// is a length and that many bytes of gob. An array is a length and that many
// float64s. Counts and lengths are uint64, and all numbers are little-endian.
package restartfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"
	"strings"
)

const (
	format    = "reckon restart "
	firstLine = format + "1\n"
	chunk     = 8192 // values converted at a time
)

var errDamaged = errors.New("the restart is damaged or cut short")

// Write stores small records, which gob must be able to encode, and large arrays.
func Write(w io.Writer, records []any, arrays [][]float64) error {
	sum := crc32.NewIEEE()
	out := bufio.NewWriter(io.MultiWriter(w, sum)) // keeps its first error for Flush
	buffer := make([]byte, 0, 8*chunk)
	count := func(n int) { _, _ = out.Write(binary.LittleEndian.AppendUint64(buffer[:0], uint64(n))) }
	_, _ = out.WriteString(firstLine)
	count(len(records))
	for _, record := range records {
		var encoded bytes.Buffer
		if err := gob.NewEncoder(&encoded).Encode(record); err != nil {
			return err
		}
		count(encoded.Len())
		_, _ = out.Write(encoded.Bytes())
	}
	count(len(arrays))
	for _, array := range arrays {
		count(len(array))
		for values := range slices.Chunk(array, chunk) {
			buffer = buffer[:0]
			for _, v := range values {
				buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(v))
			}
			_, _ = out.Write(buffer)
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return binary.Write(w, binary.LittleEndian, sum.Sum32())
}

// A File is a restart that has been read and found whole.
type File struct {
	records [][]byte
	// Arrays has nil for each array that was empty.
	Arrays [][]float64
}

// Decode fills in the value that dst points to from record i.
func (f *File) Decode(i int, dst any) error {
	if i >= len(f.records) {
		return errDamaged
	}
	return gob.NewDecoder(bytes.NewReader(f.records[i])).Decode(dst)
}

// Read reads a restart. It takes memory as data arrives, so a damaged length
// cannot exhaust it.
func Read(r io.Reader) (*File, error) {
	sum := crc32.NewIEEE()
	in := &reader{source: io.TeeReader(r, sum), buffer: make([]byte, 8*chunk)}
	switch line := string(in.next(uint64(len(firstLine)))); {
	case !strings.HasPrefix(line, format):
		return nil, errors.New("this is not a Reckon restart")
	case line != firstLine:
		return nil, fmt.Errorf("the restart has version %q, which this Reckon cannot read", strings.TrimSpace(line[len(format):]))
	}
	f := &File{}
	for n := in.count(); n > 0 && !in.failed; n-- {
		var record []byte
		for left := in.count(); left > 0 && !in.failed; left -= min(left, chunk) {
			record = append(record, in.next(min(left, chunk))...)
		}
		f.records = append(f.records, record)
	}
	for n := in.count(); n > 0 && !in.failed; n-- {
		var array []float64
		for left := in.count(); left > 0 && !in.failed; left -= min(left, chunk) {
			for word := range slices.Chunk(in.next(8*min(left, chunk)), 8) {
				array = append(array, math.Float64frombits(binary.LittleEndian.Uint64(word)))
			}
		}
		f.Arrays = append(f.Arrays, array)
	}
	if want := sum.Sum32(); binary.LittleEndian.Uint32(in.next(4)) != want || in.failed {
		return nil, errDamaged
	}
	return f, nil
}

type reader struct {
	source io.Reader
	buffer []byte
	failed bool
}

func (r *reader) next(n uint64) []byte {
	if _, err := io.ReadFull(r.source, r.buffer[:n]); err != nil {
		r.failed = true
	}
	return r.buffer[:n]
}

func (r *reader) count() uint64 { return binary.LittleEndian.Uint64(r.next(8)) }
