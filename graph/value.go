package graph

import (
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gorgonia.org/tensor"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// Value is an array expression. Values are comparable and safe to share between goroutines.
// The zero Value stands for an absent one, and using it is a mistake that Compile reports.
type Value struct {
	n   *ir.Node
	err error
}

// Input returns a new unknown, a scalar if it has no shape. The name only serves in messages.
func Input(name string, shape ...int) Value {
	if bad, ok := checkShape("Input", shape); !ok {
		return bad
	}
	return Value{n: ir.NewInput(name, slices.Clone(shape))}
}

// Const returns a copy of row-major data, a vector if it has no shape.
func Const(data []float64, shape ...int) Value {
	if len(shape) == 0 {
		shape = []int{len(data)}
	}
	return constant("Const", slices.Clone(data), shape)
}

func constant(op string, data []float64, shape []int) Value {
	if bad, ok := checkShape(op, shape); !ok {
		return bad
	}
	if len(data) != ir.Size(shape) {
		return Errorf("%s: shape %v needs %d numbers, not %d", op, shape, ir.Size(shape), len(data))
	}
	return Value{n: ir.NewConst(data, slices.Clone(shape))}
}

// Scalar returns a constant with no axes.
func Scalar(c float64) Value { return Full(c) }

// Full returns a constant with c everywhere. It takes no memory.
func Full(c float64, shape ...int) Value {
	if bad, ok := checkShape("Full", shape); !ok {
		return bad
	}
	return Value{n: ir.Splat(c, slices.Clone(shape))}
}

// FromMatrix returns a copy of m as a constant.
func FromMatrix(m mat.Matrix) Value {
	rows, cols := m.Dims()
	return constant("FromMatrix", mat.DenseCopyOf(m).RawMatrix().Data, []int{rows, cols})
}

// FromTensor returns a copy of a float64 tensor as a constant.
func FromTensor(t *tensor.Dense) Value {
	if t.Dtype() != tensor.Float64 {
		return Errorf("FromTensor: the tensor holds %v; convert it to float64", t.Dtype())
	}
	all, data := t.Float64s(), make([]float64, 0, t.Size())
	if t.IsScalar() {
		return Scalar(all[0])
	}
	for it := t.Iterator(); len(data) < cap(data); {
		i, err := it.Next()
		if err != nil {
			return Errorf("FromTensor: %w", err)
		}
		data = append(data, all[i])
	}
	return constant("FromTensor", data, t.Shape())
}

// Errorf returns a Value that carries a mistake to Compile, marked with the caller's file and line.
func Errorf(format string, a ...any) Value {
	return Value{err: fmt.Errorf("%s%w", callSite(), fmt.Errorf(format, a...))}
}

// callSite names the nearest caller outside this package. It goes by files, since an inlined closure takes its caller's name.
func callSite() string {
	pcs := make([]uintptr, 32)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(1, pcs)])
	self, more := frames.Next()
	for more {
		var f runtime.Frame
		if f, more = frames.Next(); path.Dir(f.File) != path.Dir(self.File) || strings.HasSuffix(f.File, "_test.go") {
			return fmt.Sprintf("%s:%d: ", path.Base(f.File), f.Line)
		}
	}
	return ""
}

// Defined reports whether v is not the zero Value.
func (v Value) Defined() bool { return v.n != nil || v.err != nil }

// Err returns the first mistake made in building v.
func (v Value) Err() error { return v.err }

// String gives the last operation and the shape, such as "Sin [3 4]", or else the mistake. Its form may change.
func (v Value) String() string {
	switch {
	case v.err != nil:
		return "error: " + v.err.Error()
	case v.n == nil:
		return "the zero Value"
	}
	return v.n.String()
}

// Shape returns the length of each axis. It is nil after a mistake.
func (v Value) Shape() []int { return slices.Clone(v.shape()) }

func (v Value) shape() []int {
	if v.n == nil {
		return nil
	}
	return v.n.Shape
}

// Rank returns the number of axes.
func (v Value) Rank() int { return len(v.shape()) }

// Size returns the number of elements.
func (v Value) Size() int { return ir.Size(v.shape()) }

// Constant computes v in float64, if it depends on no Input.
func (v Value) Constant() ([]float64, bool) {
	if v.n == nil || !v.n.Fixed {
		return nil, false
	}
	data, err := ir.Evaluate(v.n, nil)
	return slices.Clone(data), err == nil
}

// check returns the first of values that cannot be an operand of op.
func check(op string, values ...Value) (bad Value, ok bool) {
	for _, v := range values {
		if v.err != nil {
			return v, false
		}
	}
	if slices.Contains(values, Value{}) {
		return Errorf("%s: an operand is the zero Value; was a field or parameter looked up by a wrong name?", op), false
	}
	return Value{}, true
}

// maxElements keeps sizes and byte offsets far from overflow.
const maxElements = 1 << 40

func checkShape(op string, shape []int) (bad Value, ok bool) {
	size := 1
	for _, d := range shape {
		if d < 0 || d > maxElements/size {
			return Errorf("%s: shape %v has a negative length or more than 2^40 elements", op, shape), false
		}
		size *= max(d, 1)
	}
	return Value{}, true
}

// along checks v and an axis that may count from the end, and then calls f.
func (v Value) along(op string, axis int, f func(axis, length int) Value) Value {
	if bad, ok := check(op, v); !ok {
		return bad
	}
	rank := v.Rank()
	if axis < -rank || axis >= rank {
		return Errorf("%s: shape %v has no axis %d", op, v.shape(), axis)
	}
	axis = (axis + rank) % rank
	return f(axis, v.n.Shape[axis])
}

func nodes(values []Value) []*ir.Node {
	out := make([]*ir.Node, len(values))
	for i, v := range values {
		out[i] = v.n
	}
	return out
}

func values(nodes []*ir.Node) []Value {
	out := make([]Value, len(nodes))
	for i, n := range nodes {
		out[i].n = n
	}
	return out
}
