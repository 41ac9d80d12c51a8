package simulators

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// Integrator is an explicit Runge-Kutta scheme.
type Integrator string

// The integrators. The zero value is RK4.
const (
	RK4   Integrator = "rk4"   // classical Runge-Kutta, of order 4
	Heun  Integrator = "heun"  // explicit trapezoidal rule, of order 2
	Euler Integrator = "euler" // forward Euler, of order 1
)

// scheme is a Butcher tableau in which each stage uses only the one before.
type scheme struct {
	nodes   []float64 // where each stage lies, as a fraction of the step
	weights []float64 // whole numbers, so that most need no multiplication
	reach   float64   // the largest stable product of dt and an eigenvalue's modulus
}

var schemes = map[Integrator]scheme{
	RK4:   {[]float64{0, 0.5, 0.5, 1}, []float64{1, 2, 2, 1}, 2.8},
	Heun:  {[]float64{0, 1}, []float64{1, 1}, 2},
	Euler: {[]float64{0}, []float64{1}, 2},
}

func (i Integrator) scheme() (scheme, error) {
	s, ok := schemes[cmp.Or(i, RK4)]
	if !ok {
		return s, fmt.Errorf("unknown integrator %q: use %s, %s or %s", i, RK4, Heun, Euler)
	}
	return s, nil
}

// Step integrates tendency over in.Dt. Each stage sees its own time, while
// forcing and noise stay as they are. A field with no tendency is constant.
func (i Integrator) Step(tendency func(Inputs) fields.Values, in Inputs) fields.Values {
	tableau, err := i.scheme()
	if err != nil {
		return poisoned(in.State, err)
	}
	var slope fields.Values
	sum, total := fields.Values{}, 0.0
	for s, node := range tableau.nodes {
		stage := in
		if s > 0 {
			h := in.Dt.MulConst(node)
			stage.State = displaced(in.State, slope, h)
			if in.Time.Defined() {
				stage.Time = in.Time.Add(h)
			}
		}
		slope = tendency(stage)
		if err := checkTendency(slope, in.State); err != nil {
			return poisoned(in.State, err)
		}
		accumulate(sum, slope, tableau.weights[s])
		total += tableau.weights[s]
	}
	return displaced(in.State, sum, in.Dt.MulConst(1/total))
}

func accumulate(sum, slope fields.Values, weight float64) {
	for _, name := range slices.Sorted(maps.Keys(slope)) {
		term := slope[name]
		if weight != 1 {
			term = term.MulConst(weight)
		}
		if earlier, ok := sum[name]; ok {
			term = earlier.Add(term)
		}
		sum[name] = term
	}
}

// displaced returns state + h·slope.
func displaced(state, slope fields.Values, h graph.Value) fields.Values {
	next := maps.Clone(state)
	for _, name := range slices.Sorted(maps.Keys(slope)) {
		next[name] = state[name].Add(slope[name].Mul(h))
	}
	return next
}

// checkTendency catches what broadcasting would hide. A scalar is a fair
// tendency for a field of any shape.
func checkTendency(slope, state fields.Values) error {
	for _, name := range slices.Sorted(maps.Keys(slope)) {
		v := slope[name]
		field, ok := state[name]
		switch {
		case !ok:
			return fmt.Errorf("the tendency returns %q, which is not a field: the state has %s",
				name, strings.Join(slices.Sorted(maps.Keys(state)), ", "))
		case !v.Defined():
			return fmt.Errorf("the tendency of %q is the zero graph.Value: leave the field out to keep it constant", name)
		case v.Err() != nil:
			return v.Err()
		case v.Rank() > 0 && !slices.Equal(v.Shape(), field.Shape()):
			return fmt.Errorf("the tendency of %q has shape %v, but the field has shape %v", name, v.Shape(), field.Shape())
		}
	}
	return nil
}
