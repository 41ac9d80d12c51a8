package zarr

import (
	"cmp"
	"fmt"
	"slices"
)

// filter undoes one of numcodecs' changes of values.
type filter struct {
	from, to      Type
	cumulative    bool
	scale, offset float64 // a scale of 0 is none
}

func newFilter(name string, c codecConfig, stored Type) (f filter, ok bool) {
	typeOf := func(name string) Type {
		if t, _ := namedType(extension{name: name}); t.Kind != 0 {
			return t
		}
		return cmp.Or(numpyType(name), stored)
	}
	f.to, f.from = typeOf(c.DType), typeOf(cmp.Or(c.AsType, c.DType))
	switch name {
	case "delta":
		f.cumulative = true
	case "fixedscaleoffset":
		f.scale, f.offset = c.Scale, c.Offset
	case "astype":
		f.to, f.from = typeOf(c.DecodeDType), typeOf(c.EncodeDType)
	case "quantize":
	default:
		return f, false
	}
	numeric := func(t Type) bool { return t.Kind != 0 && !t.IsText() }
	return f, numeric(f.from) && numeric(f.to) && !f.to.isHalf()
}

func (f filter) decode(buffer, src []byte, limit int) ([]byte, error) {
	n := len(src) / f.from.Size
	if n*f.to.Size > limit || n*f.from.Size != len(src) {
		return nil, fmt.Errorf("%d bytes are not the chunk's %d values of type %s", len(src), limit/f.to.Size, f.from.name)
	}
	out := slices.Grow(buffer[:0], n*f.to.Size)[:n*f.to.Size]
	whole := f.from.Kind != Float && f.to.Kind != Float && f.scale == 0 // float64 would round them
	var previous uint64
	for i := range n {
		bits := f.from.bits(src[i*f.from.Size:])
		if whole {
			bits += previous
		} else {
			x := f.from.value(bits)
			if f.scale != 0 {
				x = x/f.scale + f.offset
			} else if f.cumulative {
				x += f.to.value(previous)
			}
			bits = f.to.bitsOf(x)
		}
		if f.cumulative {
			previous = bits
		}
		f.to.putBits(out[i*f.to.Size:], bits)
	}
	return out, nil
}
