package simulators

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/reckon-da/reckon/fields"
)

// Forcing is an input of a model that is known at every time, as a series or
// as a formula. A step sees its value at the step's start. It is looked up by
// time, so it stays aligned in every window of a run.
type Forcing struct {
	// Layout lists the forcing fields.
	Layout *fields.Layout
	// Times increases. A series with a single time is constant for all time.
	Times []float64
	// Data has one flat vector for each time.
	Data []float64
	// Hold keeps each value until the next time. The default is to interpolate
	// linearly.
	Hold bool
	// Func writes the forcing at time t, in place of Times and Data. It must be
	// safe for concurrent use.
	Func func(t float64, dst []float64)

	step float64 // of the model that it drives, once [ForcingFor] has said which
}

// Size returns the number of values at one time. It is 0 for a nil Forcing.
func (f *Forcing) Size() int {
	if f == nil || f.Layout == nil {
		return 0
	}
	return f.Layout.Size()
}

// At writes the forcing at time t into dst. A time outside the series is an
// error. A nil Forcing writes nothing.
func (f *Forcing) At(t float64, dst []float64) error {
	size := f.Size()
	switch {
	case len(dst) != size:
		return fmt.Errorf("the forcing has %d values at each time, not %d", size, len(dst))
	case size == 0:
		return nil
	case f.Func != nil:
		f.Func(t, dst)
		if i := firstNonFinite(dst); i >= 0 {
			return fmt.Errorf("forcing %s is %g at time %.13g", f.Layout.Label(i), dst[i], t)
		}
		return nil
	case len(f.Times) == 0 || len(f.Data) != len(f.Times)*size:
		return f.validate()
	case len(f.Times) == 1:
		copy(dst, f.Data)
		return nil
	}
	i, weight, err := f.locate(t)
	if err != nil {
		return err
	}
	copy(dst, f.Data[i*size:])
	if weight > 0 && !f.Hold {
		for j, later := range f.Data[(i+1)*size : (i+2)*size] {
			dst[j] += weight * (later - dst[j])
		}
	}
	return nil
}

// locate finds the time at or before t, and how far t lies towards the next.
func (f *Forcing) locate(t float64) (index int, weight float64, err error) {
	last := len(f.Times) - 1
	i := min(max(sort.SearchFloat64s(f.Times, t)-1, 0), last-1)
	gap := f.Times[i+1] - f.Times[i]
	weight = (t - f.Times[i]) / gap
	nearest, inside := i, weight >= 0 && weight <= 1
	if weight > 0.5 {
		nearest++
	}
	// Rounding decides between two answers only where the series jumps or ends.
	entry := f.Times[nearest]
	same := math.Abs(t-entry) <= lastBits*math.Abs(entry)
	if !same && isFinite(t) && (f.Hold || !inside) {
		spacing := min(gap, cmp.Or(f.step, gap))
		same = SameTime(entry, t, spacing) || !inside && SameTime(t, entry, spacing)
	}
	switch {
	case same:
		return nearest, 0, nil
	case !inside:
		return 0, 0, fmt.Errorf("the forcing covers times %.13g to %.13g, but is needed at %.13g: extend it or shorten the run",
			f.Times[0], f.Times[last], t)
	}
	return i, weight, nil
}

func (f *Forcing) validate() error {
	size := f.Size()
	switch {
	case f.Func != nil && len(f.Times)+len(f.Data) > 0:
		return errors.New("the forcing has both a Func and a series: give one of them")
	case f.Func != nil:
		return nil
	case len(f.Times) == 0:
		return fmt.Errorf("the forcing %s has no values: give a series or a Func", describeFields(f.Layout))
	case len(f.Data) != len(f.Times)*size:
		return fmt.Errorf("the forcing has %d values, but %d times of %d need %d", len(f.Data), len(f.Times), size, len(f.Times)*size)
	}
	for i, t := range f.Times {
		if !isFinite(t) || i > 0 && t <= f.Times[i-1] {
			return fmt.Errorf("entry %d of the forcing's times is %g: times must be finite and increase", i, t)
		}
	}
	if i := firstNonFinite(f.Data); i >= 0 {
		return fmt.Errorf("forcing %s is %g at time %.13g: fill the gap, or drop that time", f.Layout.Label(i%size), f.Data[i], f.Times[i/size])
	}
	return nil
}

// ForcingFor returns the forcing that a run of d should use: given, or else the
// model's own. It checks the values, and that the fields are the model's. A
// given Forcing with no Layout takes the model's. The result is nil for an
// unforced model.
func ForcingFor(d Dynamics, given *Forcing) (*Forcing, error) {
	if err := checkBasics(d); err != nil {
		return nil, err
	}
	traits := TraitsOf(d)
	switch {
	case traits.Forcing == nil && given == nil:
		return nil, nil
	case traits.Forcing == nil:
		return nil, fmt.Errorf("%s takes no forcing: leave it out", traits.label())
	case given == nil:
		given = traits.Forcing
	}
	forcing := *given
	forcing.step = d.TimeStep()
	if forcing.Layout == nil {
		forcing.Layout = traits.Forcing.Layout
	}
	if want, got := describeFields(traits.Forcing.Layout), describeFields(forcing.Layout); want != got {
		return nil, fmt.Errorf("%s needs the forcing %s, not %s", traits.label(), want, got)
	}
	if err := forcing.validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", traits.label(), err)
	}
	return &forcing, nil
}

// describeFields lists names and shapes, as in "u[3 4], v".
func describeFields(layout *fields.Layout) string {
	var parts []string
	for _, field := range layout.Fields() {
		part := field.Name
		if len(field.Axes) > 0 {
			part += fmt.Sprint(field.Shape())
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

func isFinite(x float64) bool { return x-x == 0 }

// firstNonFinite returns the index of the first NaN or infinity, or -1.
func firstNonFinite(values []float64) int {
	start := 0
	for ; start+4 <= len(values); start += 4 { // one test clears four values
		if v := values[start : start+4]; !isFinite((v[0] + v[1]) + (v[2] + v[3])) {
			break
		}
	}
	if i := slices.IndexFunc(values[start:], func(x float64) bool { return !isFinite(x) }); i >= 0 {
		return start + i
	}
	return -1
}
