package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// block is a box of a variable's indices.
type block struct{ start, count []int }

// wholeBlock is all of the variable but for the dimensions that are selected.
func (v *variable) wholeBlock() block {
	b := block{make([]int, len(v.Dims)), v.Shape()}
	for d, index := range v.selected {
		b.start[d], b.count[d] = index, 1
	}
	return b
}

func (b block) size() int { return netcdf.Product(b.count) }

// strides are those of the block's values in row-major order.
func (b block) strides() []int {
	strides := make([]int, len(b.count))
	for d, stride := len(b.count)-1, 1; d >= 0; d-- {
		strides[d] = stride
		stride *= b.count[d]
	}
	return strides
}

// advance steps an index within the block in row-major order.
func (b block) advance(at []int) {
	for d := len(at) - 1; d >= 0; d-- {
		if at[d]++; at[d] < b.count[d] {
			return
		}
		at[d] = 0
	}
}

func resized(buffer []float64, b block) ([]float64, error) {
	if b.size() > maxValues {
		return nil, fmt.Errorf("a block of shape %v is over the limit of %d values in memory", b.count, maxValues)
	}
	return slices.Grow(buffer[:0], b.size())[:b.size()], nil
}

// read returns a block's values in buffer, with NaN where they are missing or masked.
func (v *variable) read(b block, buffer []float64) ([]float64, error) {
	values, err := resized(buffer, b)
	if err != nil {
		return nil, fmt.Errorf("variable %q: %w", v.Name, err)
	}
	if err := v.file.Read(v.Variable, b.start, b.count, values); err != nil {
		return nil, err
	}
	for _, fill := range v.fills {
		for i, x := range values {
			if x == fill || v.Type != netcdf.Double && x == float64(float32(fill)) {
				values[i] = math.NaN()
			}
		}
	}
	if v.mask == nil {
		return values, nil
	}
	if err := v.mask.load(b); err != nil {
		return nil, err
	}
	at := make([]int, len(b.count))
	for i := range values {
		if m := v.mask.at(at); m == 0 || math.IsNaN(m) {
			values[i] = math.NaN()
		}
		b.advance(at)
	}
	return values, nil
}

// sibling is a variable that says something of each value of another: a mask,
// a coordinate or a standard deviation. It has some of that one's dimensions.
type sibling struct {
	*netcdf.Variable
	file    *netcdf.File
	dims    []int // for each of its dimensions the other's, or -1 if it has length 1
	loaded  block
	strides []int
	values  []float64
}

func (v *variable) newSibling(raw *netcdf.Variable) (*sibling, error) {
	s := &sibling{Variable: raw, file: v.file}
	for _, dim := range raw.Dims {
		match := -1
		for d := range v.Dims {
			if match < 0 && v.Dims[d] == dim && !slices.Contains(s.dims, d) {
				match = d
			}
		}
		if match < 0 && dim.Size != 1 {
			return nil, fmt.Errorf("variable %q has the dimension %q, which %s lacks", raw.Name, dim.Name, v)
		}
		s.dims = append(s.dims, match)
	}
	return s, nil
}

// load reads the part that goes with a block of the other variable.
func (s *sibling) load(b block) (err error) {
	own := block{make([]int, len(s.dims)), make([]int, len(s.dims))}
	for k, d := range s.dims {
		if own.count[k] = 1; d >= 0 {
			own.start[k], own.count[k] = b.start[d], b.count[d]
		}
	}
	if s.values != nil && slices.Equal(own.start, s.loaded.start) && slices.Equal(own.count, s.loaded.count) {
		return nil
	}
	if s.values, err = resized(s.values, own); err != nil {
		return err
	}
	s.loaded, s.strides = own, own.strides()
	return s.file.Read(s.Variable, own.start, own.count, s.values)
}

// at returns the value for an index within the block that was loaded.
func (s *sibling) at(index []int) float64 {
	offset := 0
	for k, d := range s.dims {
		if d >= 0 {
			offset += index[d] * s.strides[k]
		}
	}
	return s.values[offset]
}
