package operators

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/graph"
)

// An Operator predicts observations from a state.
type Operator interface {
	// Outputs is the length of Apply's result.
	Outputs() int
	// Apply maps a flat state to a vector.
	Apply(state graph.Value) graph.Value
}

// Sparse is a linear operator in compressed-row form: output r is the sum of
// Weights[k] × state[Indices[k]] for k from Starts[r] up to Starts[r+1].
type Sparse struct {
	Starts, Indices []int
	Weights         []float64
}

// Dense returns the linear operator with the given matrix.
func Dense(h mat.Matrix) *Sparse {
	rows, columns := h.Dims()
	s := &Sparse{Starts: []int{0}}
	for r := range rows {
		for c := range columns {
			s.add(c, h.At(r, c))
		}
		s.endRow()
	}
	return s
}

func (s *Sparse) add(index int, weight float64) {
	if weight != 0 {
		s.Indices, s.Weights = append(s.Indices, index), append(s.Weights, weight)
	}
}

func (s *Sparse) endRow() { s.Starts = append(s.Starts, len(s.Indices)) }

// Outputs implements [Operator].
func (s *Sparse) Outputs() int { return max(len(s.Starts)-1, 0) }

// Row returns the entries of row r, without copying them.
func (s *Sparse) Row(r int) (index []int, weight []float64) {
	return s.Indices[s.Starts[r]:s.Starts[r+1]], s.Weights[s.Starts[r]:s.Starts[r+1]]
}

// Apply implements [Operator].
func (s *Sparse) Apply(state graph.Value) graph.Value {
	if state.Err() != nil {
		return state
	}
	if err := s.check(state.Size()); err != nil {
		return graph.Errorf("%v", err)
	}
	if len(s.Indices) == 0 {
		return graph.Full(0, s.Outputs())
	}
	rows := make([]float64, len(s.Indices))
	for r := range s.Outputs() {
		for k := s.Starts[r]; k < s.Starts[r+1]; k++ {
			rows[k] = float64(r)
		}
	}
	return state.Take(0, s.Indices).Mul(graph.Const(s.Weights)).ScatterAdd(0, graph.Const(rows), s.Outputs())
}

func (s *Sparse) check(inputs int) error {
	if len(s.Starts) == 0 || s.Starts[0] != 0 || !slices.IsSorted(s.Starts) ||
		s.Starts[len(s.Starts)-1] != len(s.Indices) || len(s.Weights) != len(s.Indices) {
		return errors.New("the sparse operator's Starts must rise from 0 to the length of both Indices and Weights")
	}
	if k := firstNotFinite(s.Weights); k >= 0 {
		return fmt.Errorf("the linear operator has a weight of %g", s.Weights[k])
	}
	if k := firstOutside(s.Indices, inputs); k >= 0 {
		return fmt.Errorf("the linear operator reads element %d, but the state has %d", s.Indices[k], inputs)
	}
	return nil
}

// Function is any differentiable operator.
type Function struct {
	// Size is the number of values that F returns.
	Size int
	F    func(state graph.Value) graph.Value
	// Locations optionally gives the element of the state nearest to each
	// output, for localization. By default it is the one with the largest derivative.
	Locations []int
}

// Outputs implements [Operator].
func (f *Function) Outputs() int { return f.Size }

// Apply implements [Operator].
func (f *Function) Apply(state graph.Value) graph.Value { return f.F(state).Reshape(-1) }

// checkOperator validates an operator that is given inputs values.
func checkOperator(h Operator, inputs int) error {
	switch h := h.(type) {
	case *Sparse:
		if h == nil {
			return errors.New("the operator is a nil *Sparse")
		}
		return h.check(inputs)
	case *Function:
		if h == nil || h.F == nil {
			return errors.New("the operator has no function F")
		}
		if h.Locations != nil && (len(h.Locations) != h.Size || firstOutside(h.Locations, inputs) >= 0) {
			return fmt.Errorf("the operator's Locations must give one of the state's %d elements for each of its %d outputs", inputs, h.Size)
		}
	}
	y := h.Apply(graph.Input("state", inputs))
	if err := y.Err(); err != nil {
		return fmt.Errorf("the operator: %w", err)
	}
	if y.Size() != h.Outputs() {
		return fmt.Errorf("the operator returns %d values but declares %d", y.Size(), h.Outputs())
	}
	return nil
}

func firstOutside(indices []int, size int) int {
	return slices.IndexFunc(indices, func(i int) bool { return i < 0 || i >= size })
}

func firstNotFinite(values []float64) int {
	return slices.IndexFunc(values, func(v float64) bool { return v*0 != 0 })
}
