package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// sibling is a variable that says something of each value of another: a mask, a flag, a time, a coordinate or a
// standard deviation. It has some of that one's dimensions, or those that a ragged array links them to.
type sibling struct {
	*netcdf.Variable
	file  *netcdf.File
	dims  []int         // for each of its dimensions the other's, or -1 if it has length 1
	links map[int]*link // by its own dimension, where the two do not share it
	width int           // of a text in a char variable, whose last dimension is then not among dims

	held    bool // values has the whole variable, as the caller has worked it out
	loaded  block
	strides []int
	shifts  []int // from an index within the other's block to one within loaded or owners
	owners  [][]int32
	values  []float64
}

func (v *variable) newSibling(raw *netcdf.Variable) (*sibling, error) {
	s := &sibling{Variable: raw, file: v.file, links: map[int]*link{}, width: 1}
	for k, dim := range raw.Dims {
		match, via := v.dimensionFor(raw, dim, s.dims)
		if match < 0 && raw.Type == netcdf.Char && k == len(raw.Dims)-1 && dim.Size > 0 {
			s.width = dim.Size
			break
		}
		if match < 0 && dim.Size != 1 || dim.Size == 0 {
			return nil, fmt.Errorf("variable %q has the dimension %q, which %s lacks", raw.Name, dim.Name, v)
		}
		if s.dims = append(s.dims, match); via != nil {
			s.links[k] = via
		}
	}
	return s, nil
}

func (v *variable) dimensionFor(raw *netcdf.Variable, dim netcdf.Dim, taken []int) (int, *link) {
	for d := range v.Dims {
		// Under `dimensions`, a coordinate goes by its name alone.
		if v.names[d] != v.Dims[d].Name && v.coordinate(d) == raw {
			return d, nil
		}
	}
	for d := range v.Dims {
		if v.Dims[d] == dim && !slices.Contains(taken, d) {
			return d, nil
		}
	}
	if k := slices.IndexFunc(v.links, func(l link) bool { return l.instances == dim }); k >= 0 {
		return v.links[k].dim, &v.links[k]
	}
	return -1, nil
}

func (s *sibling) ragged() bool { return len(s.links) > 0 }

// scalar reports whether it says the same of every value.
func (s *sibling) scalar() bool {
	return !slices.ContainsFunc(s.dims, func(d int) bool { return d >= 0 })
}

// load reads the part that goes with a block of the other variable.
func (s *sibling) load(b block) (err error) {
	own := block{make([]int, len(s.dims)), s.Shape()[:len(s.dims)]}
	s.shifts, s.owners = make([]int, len(s.dims)), make([][]int32, len(s.dims))
	for k, d := range s.dims {
		switch {
		case d < 0:
		case s.links[k] != nil:
			if s.owners[k], err = s.links[k].owners(); err != nil {
				return err
			}
			s.shifts[k] = b.start[d]
		case s.held:
			s.shifts[k] = b.start[d]
		default:
			own.start[k], own.count[k] = b.start[d], b.count[d]
		}
	}
	if s.strides = own.strides(); s.held || s.values != nil && slices.Equal(own.start, s.loaded.start) && slices.Equal(own.count, s.loaded.count) {
		return nil
	}
	if s.values, err = resized(s.values, own); err != nil {
		return err
	}
	s.loaded = own
	return s.file.Read(s.Variable, own.start, own.count, s.values)
}

// offset returns the place in values for an index within the block that was loaded, or -1 for a sample of no instance.
func (s *sibling) offset(index []int) int {
	offset := 0
	for k, d := range s.dims {
		if d < 0 {
			continue
		}
		i := index[d] + s.shifts[k]
		if s.owners[k] != nil {
			if i = int(s.owners[k][i]); i < 0 {
				return -1
			}
		}
		offset += i * s.strides[k]
	}
	return offset
}

// at returns the value for an index within the block that was loaded.
func (s *sibling) at(index []int) float64 {
	if offset := s.offset(index); offset >= 0 {
		return s.values[offset]
	}
	return math.NaN()
}

// preferred returns the candidate that passes the earliest test that parts them, or else the first, or nil.
func preferred(candidates []*sibling, tests ...func(*sibling) bool) *sibling {
	for _, test := range tests {
		if slices.ContainsFunc(candidates, test) {
			candidates = slices.DeleteFunc(slices.Clone(candidates), func(s *sibling) bool { return !test(s) })
		}
	}
	if len(candidates) == 0 {
		return nil
	}
	return candidates[0]
}

// siblings lists the variables that pass a test and can go with v, in the file's order.
func (v *variable) siblings(wanted func(*netcdf.Variable) bool) (list []*sibling) {
	for _, c := range v.file.Variables {
		if c != v.Variable && wanted(c) {
			if s, err := v.newSibling(c); err == nil {
				list = append(list, s)
			}
		}
	}
	return list
}
