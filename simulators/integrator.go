package simulators

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// Integrator is an explicit Runge-Kutta scheme.
type Integrator int

// The integrators. The zero value is RK4.
const (
	RK4   Integrator = iota // classical Runge-Kutta, of order 4
	Heun                    // explicit trapezoidal rule, of order 2
	Euler                   // forward Euler, of order 1
)

// scheme is a Butcher tableau in which each stage uses only the one before.
type scheme struct {
	name    string
	nodes   []float64 // where each stage lies, as a fraction of the step
	weights []float64 // whole numbers, so that most need no multiplication
	reach   float64   // the largest stable product of dt and an eigenvalue's modulus
}

var schemes = [...]scheme{
	RK4:   {"rk4", []float64{0, 0.5, 0.5, 1}, []float64{1, 2, 2, 1}, 2.8},
	Heun:  {"heun", []float64{0, 1}, []float64{1, 1}, 2},
	Euler: {"euler", []float64{0}, []float64{1}, 2},
}

// ParseIntegrator returns the integrator called "rk4", "heun" or "euler".
func ParseIntegrator(name string) (Integrator, error) {
	for i, s := range schemes {
		if strings.EqualFold(name, s.name) {
			return Integrator(i), nil
		}
	}
	return 0, fmt.Errorf("unknown integrator %q: use rk4, heun or euler", name)
}

func (i Integrator) known() bool { return i >= 0 && int(i) < len(schemes) }

// String returns the name that [ParseIntegrator] accepts.
func (i Integrator) String() string {
	if !i.known() {
		return fmt.Sprintf("Integrator(%d)", int(i))
	}
	return schemes[i].name
}

// Step integrates tendency over in.Dt. Each stage sees its own time, while
// forcing and noise stay as they are. A field with no tendency is constant.
func (i Integrator) Step(tendency func(Inputs) fields.Values, in Inputs) fields.Values {
	if !i.known() {
		return poisoned(in.State, fmt.Errorf("unknown %v: use RK4, Heun or Euler", i))
	}
	var slope fields.Values
	sum, total := fields.Values{}, 0.0
	for s, node := range schemes[i].nodes {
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
		accumulate(sum, slope, schemes[i].weights[s])
		total += schemes[i].weights[s]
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
