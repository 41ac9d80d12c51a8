package simulators

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/graph"
)

// BlowUpError reports the first value of a run that is not finite.
type BlowUpError struct {
	// Step counts the steps taken, and Time is the time that they reached.
	Step int
	Time float64
	// Member is the index in the batch, or -1 for a single state.
	Member int
	// Field is the field's name, and Element the value's, such as "x[3]".
	Field, Element string
	// Dt is the time step. Limit is the longest stable one, or 0 if unknown.
	Dt, Limit float64
}

func (e *BlowUpError) Error() string {
	where := fmt.Sprintf("field %q", e.Field)
	if e.Element != e.Field {
		where += " at " + e.Element
	}
	if e.Member >= 0 {
		where += fmt.Sprintf(" of member %d", e.Member)
	}
	advice := "check the start state, parameters and forcing, or try a smaller dt"
	switch {
	case e.Limit <= 0:
	case e.Dt > e.Limit:
		advice = fmt.Sprintf("the likely cause is the time step, %g, which is past the stability limit of about %.2g: use a smaller dt", e.Dt, e.Limit)
	case e.Dt > e.Limit/4: // the limit moves with the state
		advice = fmt.Sprintf("the likely cause is the time step, %g, which was near the stability limit of about %.2g at the start: use a smaller dt", e.Dt, e.Limit)
	}
	return fmt.Sprintf("the model blew up at step %d (time %.13g): %s is not finite; %s", e.Step, e.Time, where, advice)
}

// CheckFinite returns a [*BlowUpError] if state, which is one flat state or
// several, holds a NaN or an infinity. The stability limit in the error is taken
// at healthy, an earlier finite state, which may be nil.
func CheckFinite(d Dynamics, step int, t float64, state, healthy []float64) error {
	i := firstNonFinite(state)
	if i < 0 {
		return nil
	}
	layout := d.Layout()
	size := layout.Size()
	field, _ := layout.FieldAt(i % size)
	e := &BlowUpError{Step: step, Time: t, Member: -1, Field: field.Name, Element: layout.Label(i % size), Dt: d.TimeStep()}
	if part, ok := d.(interface{ VariableLabel(i int) string }); ok { // the sea's part of a model with land
		e.Element = part.VariableLabel(i % size)
	}
	if len(state) > size {
		e.Member = i / size
		if len(healthy) == len(state) {
			healthy = healthy[e.Member*size:]
		}
	}
	if limit := TraitsOf(d).MaxStep; limit != nil && len(healthy) >= size && firstNonFinite(healthy[:size]) < 0 {
		if dt := limit(healthy[:size]); isFinite(dt) {
			e.Limit = dt
		}
	}
	return e
}

// estimateMaxStep divides the integrator's reach by the spectral radius of the
// tendency's Jacobian. It returns 0 if that cannot be found.
func (m *Model) estimateMaxStep(state []float64) float64 {
	tableau, err := m.Integrator.scheme()
	if err != nil || checkBasics(m) != nil {
		return 0
	}
	in := Flat{State: graph.Input("state", len(state)), Time: graph.Scalar(0)}
	if m.Forcing != nil {
		values, t := make([]float64, m.Forcing.Size()), 0.0
		if len(m.Forcing.Times) > 0 {
			t = m.Forcing.Times[0]
		}
		if m.Forcing.At(t, values) != nil {
			return 0
		}
		in.Forcing = graph.Const(values)
	}
	euler := *m
	euler.Integrator = Euler
	slope := Apply(&euler, in).Sub(in.State).MulConst(1 / m.Dt)
	direction := graph.Input("direction", len(state))
	product := graph.JVP([]graph.Value{slope}, []graph.Value{in.State}, []graph.Value{direction})
	program, err := graph.Compile([]graph.Value{in.State, direction}, product, graph.Options{})
	if err != nil {
		return 0
	}
	radius := spectralRadius(len(state), func(dst, v []float64) error {
		return program.Run([][]float64{state, v}, [][]float64{dst})
	})
	if radius == 0 {
		return 0
	}
	return tableau.reach / radius
}

// spectralRadius runs the power method. It averages the growth over many
// iterations, since a complex pair of eigenvalues makes it oscillate.
func spectralRadius(n int, multiply func(dst, v []float64) error) float64 {
	const settle, measure = 20, 40
	v, next := make([]float64, n), make([]float64, n)
	fillNormal(rand.New(rand.NewPCG(1, 1)), v)
	growth := 0.0
	for i := range settle + measure {
		if multiply(next, v) != nil {
			return 0
		}
		norm := floats.Norm(next, 2)
		if norm == 0 || !isFinite(norm) {
			return 0
		}
		floats.ScaleTo(v, 1/norm, next)
		if i >= settle {
			growth += math.Log(norm)
		}
	}
	return math.Exp(growth / measure)
}
