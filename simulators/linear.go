package simulators

import (
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// Linear is the system x ← Mx, in which each variable is a scalar field.
type Linear struct {
	// Variables names the rows of Matrix. Without names, the state is one
	// vector field "x".
	Variables []string
	// Matrix is M, by rows. It is also the parameter "matrix".
	Matrix [][]float64
	// Dt is the time that one multiplication stands for. The default is 1.
	Dt float64
}

// Model builds the system.
func (l Linear) Model() (*Model, error) {
	check := settingsCheck{model: "linear"}
	check.positive("dt", &l.Dt, 1)
	n := len(l.Matrix)
	check.require(n > 0, "the matrix is missing: give one row for each variable")
	check.require(len(l.Variables) == 0 || len(l.Variables) == n, "the matrix has %d rows, but there are %d variables", n, len(l.Variables))
	for i, row := range l.Matrix {
		check.require(len(row) == n, "the matrix must be square, but row %d of %d has %d entries", i+1, n, len(row))
	}
	if check.err != nil {
		return nil, check.err
	}
	list := []fields.Field{{Name: "x", Axes: []fields.Axis{{Name: "i", Size: n}}}}
	if len(l.Variables) > 0 {
		list = list[:0]
		for _, name := range l.Variables {
			list = append(list, fields.Field{Name: name})
		}
	}
	m := &Model{Dt: l.Dt, Traits: Traits{
		Name:       check.model,
		FixedStep:  true,
		Parameters: []Parameter{{Name: "matrix", Value: slices.Concat(l.Matrix...), Shape: []int{n, n}}},
	}}
	m.Advance = func(in Inputs) fields.Values {
		return m.Fields.Split(in.Parameters["matrix"].MatMul(m.Fields.Join(in.State)))
	}
	return m.withFields(list...)
}
