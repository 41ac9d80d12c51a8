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

// read returns a block's values in buffer, with NaN where they are missing, masked or flagged.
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
	for _, s := range v.screens {
		if err := s.load(b); err != nil {
			return nil, err
		}
		at := make([]int, len(b.count))
		for i := range values {
			if !s.passes(s.at(at)) {
				values[i] = math.NaN()
			}
			b.advance(at)
		}
	}
	return values, nil
}
