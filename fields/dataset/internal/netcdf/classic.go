package netcdf

import (
	"encoding/binary"
	"io"
	"math"
)

type readerAtCloser interface {
	io.ReaderAt
	io.Closer
}

// classic reads the data of a classic-format file.
type classic struct {
	r          readerAtCloser
	recordSize int
	// The bytes last read. Small records would otherwise cost a system call each.
	window      []byte
	windowStart int64
}

const (
	readAhead = 16 << 10
	maxRead   = 1 << 20
)

func (c *classic) Close() error { return c.r.Close() }

func (c *classic) bytesAt(offset int64, n int) ([]byte, error) {
	if skip := offset - c.windowStart; skip >= 0 && skip+int64(n) <= int64(len(c.window)) {
		return c.window[skip:][:n], nil
	}
	want := max(n, readAhead)
	if cap(c.window) < want {
		c.window = make([]byte, want)
	}
	got, err := c.r.ReadAt(c.window[:want], offset)
	c.window, c.windowStart = c.window[:got], offset
	if got < n {
		return nil, err
	}
	return c.window[:n], nil
}

func (c *classic) read(v *Variable, start, count []int, dst []float64) error {
	size := v.Type.size()
	strides := make([]int, len(v.Dims))
	for i, stride := len(v.Dims)-1, size; i >= 0; i-- {
		strides[i] = stride
		stride *= v.Dims[i].Size
	}
	if v.isRecord() {
		strides[0] = c.recordSize
	}
	// The dimensions from outer on are one contiguous run.
	outer, run := len(count), 1
	for outer > 0 && strides[outer-1] == run*size {
		outer--
		run *= count[outer]
	}
	for k := 0; k*run < len(dst); k++ {
		offset := v.begin
		for i, rest := len(count)-1, k; i >= 0; i-- {
			at := start[i]
			if i < outer {
				at, rest = at+rest%count[i], rest/count[i]
			}
			offset += int64(at) * int64(strides[i])
		}
		for part := dst[k*run:][:run]; len(part) > 0; {
			n := min(len(part), maxRead/size)
			data, err := c.bytesAt(offset, n*size)
			if err != nil {
				return err
			}
			convert(v.Type, data, part[:n])
			part, offset = part[n:], offset+int64(len(data))
		}
	}
	return nil
}

// convert decodes big-endian values.
func convert(t Type, data []byte, dst []float64) {
	be := binary.BigEndian
	for i := range dst {
		switch t {
		case Double:
			dst[i] = math.Float64frombits(be.Uint64(data[8*i:]))
		case Float:
			dst[i] = float64(math.Float32frombits(be.Uint32(data[4*i:])))
		case Byte:
			dst[i] = float64(int8(data[i]))
		case UByte:
			dst[i] = float64(data[i])
		case Short:
			dst[i] = float64(int16(be.Uint16(data[2*i:])))
		case UShort:
			dst[i] = float64(be.Uint16(data[2*i:]))
		case Int:
			dst[i] = float64(int32(be.Uint32(data[4*i:])))
		case UInt:
			dst[i] = float64(be.Uint32(data[4*i:]))
		case Int64:
			dst[i] = float64(int64(be.Uint64(data[8*i:])))
		case UInt64:
			dst[i] = float64(be.Uint64(data[8*i:]))
		}
	}
}
