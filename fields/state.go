package fields

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
	"gorgonia.org/tensor"
)

// State holds the values of a layout, optionally at several times and for several members of a batch.
type State struct {
	Layout *Layout
	// Times increase, at any spacing. Nil means no time axis.
	Times []float64
	// Members is the number of members. Zero means no batch axis.
	Members int
	// Data is indexed by time, then member, then variable.
	Data []float64
}

// NewState returns a State of zeros.
func NewState(l *Layout, times []float64, batch int) *State {
	s := &State{Layout: l, Times: times, Members: batch}
	s.Data = make([]float64, s.rows()*l.Size())
	return s
}

// Len returns the number of times, which is 1 without a time axis.
func (s *State) Len() int {
	if s.Times == nil {
		return 1
	}
	return len(s.Times)
}

func (s *State) members() int { return max(s.Members, 1) }
func (s *State) rows() int    { return s.Len() * s.members() }

// Check reports whether the parts of s fit together.
func (s *State) Check() error {
	switch {
	case s == nil || s.Layout == nil:
		return errors.New("the state has no layout")
	case s.Members < 0:
		return fmt.Errorf("the state has a batch of %d members", s.Members)
	case len(s.Data) != s.rows()*s.Layout.Size():
		return fmt.Errorf("the state has %d values, not %d times × %d members × %d variables",
			len(s.Data), s.Len(), s.members(), s.Layout.Size())
	}
	for i, t := range s.Times {
		if math.IsNaN(t) || math.IsInf(t, 0) || i > 0 && t <= s.Times[i-1] {
			return fmt.Errorf("the state's times must be finite and increase, but entry %d is %g", i, t)
		}
	}
	return nil
}

// At returns every member at time index t, without copying.
func (s *State) At(t int) []float64 {
	n := s.members() * s.Layout.Size()
	return s.Data[t*n : (t+1)*n : (t+1)*n]
}

// Member returns member b at time index t, without copying.
func (s *State) Member(t, b int) []float64 {
	n := s.Layout.Size()
	return s.At(t)[b*n : (b+1)*n : (b+1)*n]
}

// Field returns one field of member b at time index t, without copying. It is empty for an unknown name.
func (s *State) Field(name string, t, b int) []float64 {
	start, end := s.Layout.Range(name)
	return s.Member(t, b)[start:end:end]
}

// Clone returns a copy that shares only the layout.
func (s *State) Clone() *State {
	return &State{Layout: s.Layout, Times: slices.Clone(s.Times), Members: s.Members, Data: slices.Clone(s.Data)}
}

// Matrix views the data with a row for each time and member.
func (s *State) Matrix() *mat.Dense { return s.columns(0, s.Layout.Size()) }

// FieldMatrix is the columns of Matrix that hold one field.
func (s *State) FieldMatrix(name string) (*mat.Dense, error) {
	start, end := s.Layout.Range(name)
	if start == end {
		return nil, s.Layout.unknown(name)
	}
	return s.columns(start, end), nil
}

func (s *State) columns(start, end int) *mat.Dense {
	m := &mat.Dense{}
	if rows, n := s.rows(), s.Layout.Size(); rows > 0 {
		m.SetRawMatrix(blas64.General{Rows: rows, Cols: end - start, Stride: n, Data: s.Data[start : (rows-1)*n+end]})
	}
	return m
}

// Tensor views the data with the time and batch axes that s has, and then one axis of variables.
func (s *State) Tensor() *tensor.Dense {
	var shape []int
	if s.Times != nil {
		shape = append(shape, s.Len())
	}
	if s.Members > 0 {
		shape = append(shape, s.Members)
	}
	return tensor.New(tensor.WithShape(append(shape, s.Layout.Size())...), tensor.WithBacking(s.Data))
}

// FieldTensor views one field of member b at time index t, in its own shape. A scalar has shape (1).
func (s *State) FieldTensor(name string, t, b int) (*tensor.Dense, error) {
	f, ok := s.Layout.Field(name)
	if !ok {
		return nil, s.Layout.unknown(name)
	}
	shape := f.Shape()
	if len(shape) == 0 {
		shape = []int{1}
	}
	return tensor.New(tensor.WithShape(shape...), tensor.WithBacking(s.Field(name, t, b))), nil
}

// FromMatrix views a matrix with a row for each time and member as a State.
func FromMatrix(l *Layout, times []float64, m *mat.Dense) (*State, error) {
	raw := m.RawMatrix()
	if raw.Cols != l.Size() {
		return nil, fmt.Errorf("the matrix has %d columns, but the layout has %d variables", raw.Cols, l.Size())
	}
	if raw.Rows > 1 && raw.Stride != raw.Cols {
		return nil, errors.New("the matrix is a slice of a wider one; copy it with mat.DenseCopyOf")
	}
	return view(l, times, raw.Data[:raw.Rows*raw.Cols])
}

// FromTensor views a contiguous float64 tensor, indexed by time, member and variable, as a State.
func FromTensor(l *Layout, times []float64, t *tensor.Dense) (*State, error) {
	if t.Dtype() != tensor.Float64 {
		return nil, fmt.Errorf("the tensor holds %v, not float64", t.Dtype())
	}
	if t.RequiresIterator() || t.DataOrder().IsColMajor() {
		return nil, errors.New("the tensor is not contiguous in row-major order; materialize it first")
	}
	return view(l, times, t.Float64s())
}

// view takes the batch size from what the times and the layout leave over.
func view(l *Layout, times, data []float64) (*State, error) {
	s := &State{Layout: l, Times: times, Data: data}
	if each := s.Len() * l.Size(); each > 0 && len(data) > each {
		s.Members = len(data) / each
	}
	if err := s.Check(); err != nil {
		return nil, err
	}
	return s, nil
}
