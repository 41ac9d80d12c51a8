package operators

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// FirstGuess says how to choose the states that a method starts from.
type FirstGuess struct {
	// State gives the first state outright.
	State []float64
	// Trajectory, in place of State, gives the states at several times, of which one must be the
	// first. Weak-constraint 4D-Var starts from all of them, each at the step nearest to it, and
	// fills the steps between them and any NaN by the model. Other methods take the first state.
	Trajectory *fields.State
	// Method interpolates each variable's direct observations in time. The
	// default is GuessNearest, but lets a method start from the background's mean
	// instead where that has the lower cost.
	Method GuessMethod
	// Defaults gives a value, by field, to variables that are never observed.
	Defaults map[string]float64
}

// A GuessMethod is a way to interpolate in time. Each keeps the first value
// before it and the last value after it.
type GuessMethod string

// The methods of interpolation.
const (
	GuessNearest GuessMethod = "nearest"
	GuessNext    GuessMethod = "next"
	GuessLinear  GuessMethod = "linear"
)

// Check reports a first guess that does not suit the layout.
func (f FirstGuess) Check(layout *fields.Layout) error {
	if !slices.Contains([]GuessMethod{"", GuessNearest, GuessNext, GuessLinear}, f.Method) {
		return fmt.Errorf("first guess: there is no method %q; use nearest, next or linear", f.Method)
	}
	if f.State != nil && len(f.State) != layout.Size() {
		return fmt.Errorf("first guess: it has %d values but the state has %d", len(f.State), layout.Size())
	}
	if i := firstNotFinite(zeroOnLand(layout, f.State)); i >= 0 {
		return fmt.Errorf("first guess: %s is %g", layout.Label(i), f.State[i])
	}
	if err := f.checkTrajectory(layout); err != nil {
		return fmt.Errorf("first guess: %w", err)
	}
	for _, name := range slices.Sorted(maps.Keys(f.Defaults)) {
		if _, ok := layout.Field(name); !ok {
			return fmt.Errorf("first guess: %w", unknownField(layout, name))
		}
		if f.Defaults[name]*0 != 0 {
			return fmt.Errorf("first guess: the default of %s is %g", name, f.Defaults[name])
		}
	}
	return nil
}

func (f FirstGuess) checkTrajectory(layout *fields.Layout) error {
	t := f.Trajectory
	if t == nil {
		return nil
	}
	switch err := t.Check(); {
	case err != nil:
		return err
	case f.State != nil:
		return errors.New("give either a State or a Trajectory, not both")
	case len(t.Times) == 0 || t.Members > 1 || t.Layout.Size() != layout.Size() || !slices.Equal(t.Layout.Names(), layout.Names()):
		return errors.New("the trajectory needs times, one member and the model's layout")
	}
	if i := slices.IndexFunc(zeroOnLand(layout, t.Data), func(v float64) bool { return math.IsInf(v, 0) }); i >= 0 {
		return fmt.Errorf("%s is %g in frame %d of the trajectory", layout.Label(i%layout.Size()), t.Data[i], i/layout.Size())
	}
	return nil
}

// Interpolate returns states at increasing times, made from observations that
// have been through [Observations.Clean]. A variable with no direct observation
// takes its field's default, or NaN, and land is NaN. State and Trajectory play no part.
func (f FirstGuess) Interpolate(layout *fields.Layout, o Observations, times []float64) (*fields.State, error) {
	if err := f.Check(layout); err != nil {
		return nil, err
	}
	n := layout.Size()
	guess := fields.NewState(layout, times, 0)
	type track struct {
		time, value float64 // the latest observation
		filled      int     // the times set so far
		seen        bool
	}
	tracks := make([]track, n)
	for k := range o.Groups {
		g := &o.Groups[k]
		for j, value := range g.Values {
			i, ok := g.measures(j)
			if !ok {
				continue
			}
			last := &tracks[i]
			for ; last.filled < len(times) && times[last.filled] <= g.Time; last.filled++ {
				share := 1.0
				if last.seen && g.Time > last.time {
					share = f.Method.share((times[last.filled] - last.time) / (g.Time - last.time))
				}
				guess.Data[last.filled*n+i] = (1-share)*last.value + share*value
			}
			last.time, last.value, last.seen = g.Time, value, true
		}
	}
	defaults, err := layout.Fill(f.Defaults, math.NaN())
	if err != nil {
		return nil, err
	}
	for i, last := range tracks {
		if !last.seen {
			last.value = defaults[i]
		}
		for k := last.filled; k < len(times); k++ {
			guess.Data[k*n+i] = last.value
		}
	}
	layout.FillLand(guess.Data, math.NaN())
	return guess, nil
}

// share is the weight of the later of two observations, at a fraction of the way
// to it. The margins keep rounding error from deciding ties.
func (m GuessMethod) share(fraction float64) float64 {
	switch {
	case m == GuessLinear:
		return fraction
	case m == GuessNext && fraction > 1e-9, fraction > 0.5+1e-9:
		return 1
	}
	return 0
}

// measures returns the element that value j measures directly, or nearly so, as
// an interpolation to a point does.
func (g *Group) measures(j int) (element int, ok bool) {
	if len(g.Times) > 0 {
		return 0, false
	}
	switch h := g.Operator.(type) {
	case nil:
		return g.Output(j), true
	case *Sparse:
		_, weights := h.Row(g.Output(j))
		sum := 0.0
		for _, w := range weights {
			sum += w
		}
		if math.Abs(sum-1) < 1e-9 && slices.Min(weights) > -0.25 && slices.Max(weights) >= 0.125 {
			return g.Location(j)
		}
	}
	return 0, false
}
