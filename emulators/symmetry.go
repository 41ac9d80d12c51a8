package emulators

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// A Symmetry turns any trajectory of the system into another. Training applies each symmetry a random
// number of times to every sample, which multiplies the data for free. Directions are named as in
// [fields.Axis], and must be periodic and evenly spaced.
type Symmetry struct {
	// Reflect lists the directions whose coordinate changes sign. On a staggered grid each field
	// is reflected according to its own coordinates.
	Reflect []string
	// Shift then moves the state by this many grid points in each direction.
	Shift map[string]int
	// Negate lists the fields that change sign.
	Negate []string
}

// permutation says where each variable of a transformed state comes from.
type permutation []move

type move struct{ source, sign int32 }

// symmetry holds a Symmetry applied 1, 2, 4... times, and the number of times that restores every state.
type symmetry struct {
	powers []permutation
	order  int
}

func (s Symmetry) compile(l *fields.Layout) (symmetry, error) {
	for _, name := range s.Negate {
		if _, ok := l.Field(name); !ok {
			return symmetry{}, fmt.Errorf("it negates %q, but the fields are %v", name, l.Names())
		}
	}
	if err := s.checkDirections(l); err != nil {
		return symmetry{}, err
	}
	var p permutation
	order := 2
	for _, f := range l.Fields() {
		part := permutation{{0, 1}}
		if slices.Contains(s.Negate, f.Name) {
			part[0].sign = -1
		}
		for _, a := range f.Axes {
			direction := directionOf(a)
			sources, err := axisSources(a, slices.Contains(s.Reflect, direction), s.Shift[direction])
			if err != nil {
				return symmetry{}, err
			}
			if s.Shift[direction] != 0 {
				order *= a.Size / gcd(order, a.Size)
			}
			outer := part
			part = nil
			for _, m := range outer {
				for _, source := range sources {
					part = append(part, move{m.source*int32(a.Size) + int32(source), m.sign})
				}
			}
		}
		start := int32(len(p))
		for _, m := range part {
			p = append(p, move{start + m.source, m.sign})
		}
	}
	powers := []permutation{p}
	for 1<<len(powers) < order {
		p = compose(nil, p, p)
		powers = append(powers, p)
	}
	return symmetry{powers, order}, nil
}

func directionOf(a fields.Axis) string { return cmp.Or(a.Direction, a.Name) }

// checkDirections catches a misspelt direction, and one that a staggered field knows by another name.
func (s Symmetry) checkDirections(l *fields.Layout) error {
	named := append(slices.Sorted(maps.Keys(s.Shift)), s.Reflect...)
	moved := func(f fields.Field) int {
		return len(slices.DeleteFunc(convert(f.Axes, directionOf), func(d string) bool { return !slices.Contains(named, d) }))
	}
	var known []string
	for _, f := range l.Fields() {
		known = append(known, convert(f.Axes, directionOf)...)
		for _, g := range l.Fields() {
			if slices.Equal(f.Shape(), g.Shape()) && moved(f) > moved(g) {
				return fmt.Errorf("it moves field %q along more axes than field %q; name the matching one of %v too", f.Name, g.Name, convert(g.Axes, directionOf))
			}
		}
	}
	slices.Sort(known)
	for _, direction := range named {
		if !slices.Contains(known, direction) {
			return fmt.Errorf("it names direction %q, but the directions are %v", direction, slices.Compact(known))
		}
	}
	return nil
}

func axisSources(a fields.Axis, reflect bool, shift int) ([]int, error) {
	if (reflect || shift != 0) && a.Period == 0 {
		return nil, fmt.Errorf("axis %q is not periodic", a.Name)
	}
	mirror := 0.0 // the coordinate of point i is minus that of point mirror-i
	if reflect && len(a.Values) > 1 {
		mirror = -2 * a.Values[0] / (a.Values[1] - a.Values[0])
		if !(math.Abs(mirror-math.Round(mirror)) < 0.01) {
			return nil, fmt.Errorf("the points of axis %q are not symmetric about zero", a.Name)
		}
	}
	sources := make([]int, a.Size)
	for i := range sources {
		source := i - shift%a.Size
		if reflect {
			source = int(math.Round(mirror)) - source
		}
		sources[i] = (source%a.Size + a.Size) % a.Size
	}
	return sources, nil
}

func compose(dst, p, q permutation) permutation {
	dst = slices.Grow(dst[:0], len(p))[:len(p)]
	for i, m := range p {
		dst[i] = move{q[m.source].source, q[m.source].sign * m.sign}
	}
	return dst
}

// randomSymmetry applies each symmetry a random number of times. Nil is the identity.
func randomSymmetry(rng *rand.Rand, symmetries []symmetry, scratch *[2]permutation) permutation {
	var result permutation
	for _, s := range symmetries {
		times := rng.IntN(s.order)
		for bit, p := range s.powers {
			switch {
			case times>>bit&1 == 0:
			case result == nil:
				result = p
			default:
				result = compose(scratch[0], result, p)
				scratch[0], scratch[1] = scratch[1], result
			}
		}
	}
	return result
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
