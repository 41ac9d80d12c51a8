package dataset

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// A variable of more than surveyedValues is taken to have a fixed coast once surveyedFrames, spread through it,
// all lack the same places. Gaps that move, as clouds and ice do, have it read in full.
const surveyedValues, surveyedFrames = 1 << 24, 8

// land returns the places that are missing or masked in every frame and member, or nil if there are none.
// A variable without any value only lends its grid, and has no land but its mask's.
func (v *variable) land() ([]bool, error) {
	b := v.wholeBlock()
	frames, members := v.frames(), 1
	if v.timeDim >= 0 {
		b.count[v.timeDim] = 1
	}
	if v.memberDim >= 0 {
		members, b.count[v.memberDim] = b.count[v.memberDim], 1
	}
	if b.size() == 1 || b.size() > maxValues { // ReadLayout refuses the latter
		return nil, nil
	}
	land, left := slices.Repeat([]bool{true}, b.size()), b.size()
	count := frames * members
	fixed, stride := count > surveyedValues/b.size(), max(count/surveyedFrames, 1)
	var values []float64
	for first := 0; first < stride && left > 0 && (first == 0 || !fixed); first++ {
		for k := first; k < count && left > 0; k += stride {
			if v.timeDim >= 0 {
				b.start[v.timeDim] = k / members
			}
			if v.memberDim >= 0 {
				b.start[v.memberDim] = k % members
			}
			var err error
			if values, err = v.read(b, values); err != nil {
				return nil, err
			}
			for i, x := range values {
				missing := math.IsNaN(x)
				fixed = fixed && (k == 0 || missing == land[i])
				if land[i] && !missing {
					land[i], left = false, left-1
				}
			}
		}
	}
	switch {
	case left == len(land) && v.mask != nil:
		return v.masked(b), nil
	case left == len(land) || left == 0:
		return nil, nil
	}
	return land, nil
}

// masked returns where the mask is 0 or missing in the block that was last read.
func (v *variable) masked(b block) []bool {
	land, at := make([]bool, b.size()), make([]int, len(b.count))
	for i := range land {
		m := v.mask.at(at)
		land[i] = m == 0 || math.IsNaN(m)
		b.advance(at)
	}
	return land
}

// withPlaceless returns the land of a curvilinear field, along with the points whose coordinates are missing.
func withPlaceless(f fields.Field) []bool {
	places, land := f.Positions[0].Values, f.Land
	if !slices.ContainsFunc(places, math.IsNaN) || f.Size() > maxValues {
		return land
	}
	if land == nil {
		land = make([]bool, f.Size())
	}
	for i := range land {
		land[i] = land[i] || math.IsNaN(places[i%len(places)])
	}
	return land
}
