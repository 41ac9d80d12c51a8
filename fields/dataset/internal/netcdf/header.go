package netcdf

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
)

// The tags that start the header's lists.
const (
	dimensionTag = 10
	variableTag  = 11
	attributeTag = 12
)

const (
	maxHeader = 64 << 20
	maxRank   = 1024
)

// headerReader keeps its first error, and then reads zeros.
type headerReader struct {
	r       *bufio.Reader
	version byte
	offset  int64
	end     int64
	err     error
}

func (h *headerReader) fail(format string, a ...any) {
	if h.err == nil {
		h.err = fmt.Errorf("the NetCDF header is damaged at byte %d: %s; fetch or write the file again", h.offset, fmt.Sprintf(format, a...))
	}
}

// padded reads n bytes and their padding to a multiple of four.
func (h *headerReader) padded(n int) []byte {
	if int64(pad(n)) > h.end-h.offset {
		h.fail("the file ends within it")
	}
	if h.err != nil {
		return nil
	}
	b := make([]byte, pad(n))
	if _, err := io.ReadFull(h.r, b); err != nil {
		h.fail("%v", err)
		return nil
	}
	h.offset += int64(len(b))
	return b[:n]
}

func pad(n int) int { return (n + 3) &^ 3 }

func (h *headerReader) word(wide bool) uint64 {
	if wide {
		return h.word(false)<<32 | h.word(false)
	}
	if b := h.padded(4); b != nil {
		return uint64(binary.BigEndian.Uint32(b))
	}
	return 0
}

// number reads a size or an offset.
func (h *headerReader) number(wide bool) int {
	n := h.word(wide)
	if n > 1<<55 {
		h.fail("impossible size %d", n)
		return 0
	}
	return int(n)
}

// count reads the length of a list that must fit in the rest of the header.
func (h *headerReader) count() int {
	n := h.number(h.version == 5)
	if int64(n) > h.end-h.offset {
		h.fail("it lists %d items where %d bytes are left", n, h.end-h.offset)
		return 0
	}
	return n
}

func (h *headerReader) list(tag uint64, item func()) {
	got, n := h.word(false), h.count()
	if got != tag && (got != 0 || n != 0) {
		h.fail("tag %d where %d belongs", got, tag)
	}
	for ; n > 0 && h.err == nil; n-- {
		item()
	}
}

func (h *headerReader) name() string { return string(h.padded(h.count())) }

func (h *headerReader) dataType() Type {
	t := h.word(false)
	if t < uint64(Byte) || t > uint64(UInt64) {
		h.fail("unknown type %d", t)
		return Byte
	}
	return Type(t)
}

func (h *headerReader) attributes() (list Attributes) {
	h.list(attributeTag, func() {
		a := Attribute{Name: h.name(), Type: h.dataType()}
		data := h.padded(h.count() * a.Type.size())
		if a.Type == Char {
			a.Text = string(data)
		} else {
			a.Numbers = make([]float64, len(data)/a.Type.size())
			convert(a.Type, data, a.Numbers)
		}
		list = append(list, a)
	})
	return list
}

func (h *headerReader) variable(dims []Dim) *Variable {
	v := &Variable{Name: h.name()}
	rank := h.count()
	for i := 0; i < rank && h.err == nil; i++ {
		id := h.number(h.version == 5)
		if id >= len(dims) || i > 0 && dims[id].Unlimited || i >= maxRank {
			h.fail("variable %q has an invalid dimension", v.Name)
			break
		}
		v.Dims = append(v.Dims, dims[id])
	}
	v.Attributes, v.Type = h.attributes(), h.dataType()
	h.word(h.version == 5) // the stored size is redundant, and wrong for large variables
	v.begin = int64(h.number(h.version != 1))
	return v
}

func (v *Variable) isRecord() bool { return len(v.Dims) > 0 && v.Dims[0].Unlimited }

// bytes is the size of the variable, or of one record of it, without padding.
func (v *Variable) bytes() int {
	if v.isRecord() {
		return Product(v.Shape()[1:]) * v.Type.size()
	}
	return Product(v.Shape()) * v.Type.size()
}

// recordSize is the distance between records. A lone record variable is not padded.
func recordSize(variables []*Variable) int {
	total, last, n := 0, 0, 0
	for _, v := range variables {
		if v.isRecord() {
			last, n = v.bytes(), n+1
			total = min(total+pad(last), 1<<59)
		}
	}
	if n == 1 {
		return last
	}
	return total
}

// openClassic reads the header, and refuses one that claims more data than the file holds.
func openClassic(r readerAtCloser, size int64) (*File, error) {
	h := &headerReader{r: bufio.NewReader(io.NewSectionReader(r, 0, size)), end: min(size, maxHeader)}
	h.version = byte(h.word(false))
	f := &File{Format: map[byte]string{1: "NetCDF classic", 2: "NetCDF 64-bit offset", 5: "NetCDF CDF-5"}[h.version]}
	records := h.word(h.version == 5)
	streaming := records == math.MaxUint64 || h.version != 5 && records == math.MaxUint32
	h.list(dimensionTag, func() {
		d := Dim{Name: h.name(), Size: h.number(h.version == 5)}
		d.Unlimited = d.Size == 0
		f.Dims = append(f.Dims, d)
	})
	f.Attributes = h.attributes()
	h.list(variableTag, func() { f.Variables = append(f.Variables, h.variable(f.Dims)) })
	if h.err != nil {
		return nil, h.err
	}
	store := &classic{r: r, recordSize: recordSize(f.Variables)}
	for _, v := range f.Variables {
		if streaming && v.isRecord() {
			records = min(records, uint64(max(0, size-v.begin-int64(v.bytes())+int64(store.recordSize)))/uint64(store.recordSize))
		}
	}
	f.setRecords(int(min(records, 1<<55)))
	for _, v := range f.Variables {
		end := float64(v.begin) + float64(v.bytes())
		if v.isRecord() {
			if records == 0 {
				continue
			}
			end += float64(records-1) * float64(store.recordSize)
		}
		if end > float64(size) {
			return nil, fmt.Errorf("the header claims %.0f bytes, up to the end of variable %q, but the file has %d: it is cut short or damaged; fetch or write it again", end, v.Name, size)
		}
		if v.begin < h.offset {
			return nil, fmt.Errorf("the NetCDF header is damaged: variable %q starts inside it; fetch or write the file again", v.Name)
		}
	}
	f.store = store
	return f, nil
}

func (f *File) setRecords(n int) {
	for i := range f.Dims {
		if f.Dims[i].Unlimited {
			f.Dims[i].Size = n
		}
	}
	for _, v := range f.Variables {
		if v.isRecord() {
			v.Dims[0].Size = n
		}
	}
}
