package lower

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// Tolerance is the relative error allowed in floats of the given width.
func Tolerance(bits int) float64 {
	if bits == 32 {
		return 1e-4
	}
	return 1e-10
}

// expectation is a check.expect_* op that has been lowered.
type expectation struct {
	op        *mlir.Op
	got, want tensor
}

func (l *lowerer) expect(op *mlir.Op, in []tensor) []tensor {
	if d := op.Attributes["value"].Dense; d != nil {
		in = append(in, fromDense(d))
	}
	requireOperands(in, 2)
	requireAlike(in...)
	l.expectations = append(l.expectations, expectation{op, in[0], in[1]})
	return nil
}

// Check runs f, which has no arguments. It returns the number of its
// check.expect_* ops, and a message for each that does not hold.
func Check(m *mlir.Module, f *mlir.Function) (checks int, wrong []*mlir.Error, err error) {
	return newLowerer(m).check(f, func(outputs []graph.Value) ([][]float64, error) { return Evaluate(nil, nil, outputs) })
}

func (l *lowerer) check(f *mlir.Function, evaluate func([]graph.Value) ([][]float64, error)) (checks int, wrong []*mlir.Error, err error) {
	var outputs []graph.Value
	err = l.guard(func() {
		l.op = &mlir.Op{Name: "@" + f.Name, Line: f.Line}
		results := l.function(f, nil)
		var tensors []tensor
		for _, e := range l.expectations {
			tensors = append(tensors, e.got, e.want)
		}
		for _, t := range append(tensors, results...) {
			outputs = append(outputs, l.toGraph(t))
		}
	})
	if err != nil {
		return 0, nil, err
	}
	values, err := evaluate(outputs)
	if err != nil {
		return 0, nil, &mlir.Error{Line: f.Line, Message: err.Error()}
	}
	for i, e := range l.expectations {
		if message := e.judge(e.numbers(values[2*i]), e.numbers(values[2*i+1])); message != "" {
			wrong = append(wrong, &mlir.Error{Line: e.op.Line, Message: opName(e.op) + ": " + message})
		}
	}
	return len(l.expectations), wrong, nil
}

// Evaluate compiles outputs and runs them once.
func Evaluate(inputs []graph.Value, data [][]float64, outputs []graph.Value) ([][]float64, error) {
	if len(outputs) == 0 {
		return nil, nil
	}
	program, err := graph.Compile(inputs, outputs, graph.Options{})
	if err != nil {
		return nil, err
	}
	results := make([][]float64, len(outputs))
	for i, v := range outputs {
		results[i] = make([]float64, v.Size())
	}
	return results, program.Run(data, results)
}

// numbers pairs up the parts of complex elements, and rounds to the tensor's own precision.
func (e expectation) numbers(data []float64) []complex128 {
	out := make([]complex128, e.got.size())
	for i := range out {
		if e.got.Kind == mlir.Complex {
			out[i] = complex(data[2*i], data[2*i+1])
		} else {
			out[i] = complex(data[i], 0)
		}
		if !e.got.Discrete() && e.got.Bits == 32 {
			out[i] = complex128(complex64(out[i]))
		}
	}
	return out
}

// allowance returns the error allowed in an element: the larger of a fraction of it and a floor.
func (e expectation) allowance(want []complex128) (relative, floor float64) {
	name := opName(e.op)
	if e.got.Discrete() || strings.HasPrefix(name, "check.expect_eq") {
		return 0, 0
	}
	// An element that is small through cancellation carries the rounding errors of its larger terms.
	var sizes []float64
	for _, z := range want {
		if size := cmplx.Abs(z); size > 0 && !math.IsInf(size, 0) {
			sizes = append(sizes, size)
		}
	}
	relative, floor = Tolerance(e.got.Bits), 0x1p-1022
	if e.got.Bits == 32 {
		floor = 0x1p-126 // XLA flushes subnormal numbers
	}
	if slices.Sort(sizes); len(sizes) > 0 {
		floor = max(floor, relative*sizes[(len(sizes)-1)/2]/20)
	}
	if strings.HasPrefix(name, "check.expect_almost_eq") {
		absolute, err := strconv.ParseFloat(e.op.Attributes["tolerance"].Text, 64)
		if err != nil {
			absolute = 1e-4 // the op's default
		}
		floor = max(floor, absolute)
	}
	return relative, floor
}

// judge describes how got differs from want, or returns "".
func (e expectation) judge(got, want []complex128) string {
	relative, floor := e.allowance(want)
	first, count := 0, 0
	for i, w := range slices.Backward(want) {
		allowed := floor
		if size := cmplx.Abs(w); size < math.Inf(1) {
			allowed = max(floor, relative*size)
		}
		near := func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) || math.Abs(x-y) <= allowed }
		if !near(real(got[i]), real(w)) || !near(imag(got[i]), imag(w)) {
			first, count = i, count+1
		}
	}
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("%d of %d elements differ; element %d is %s, expected %s", count, len(want), first, e.format(got[first]), e.format(want[first]))
}

func (e expectation) format(z complex128) string {
	switch {
	case e.got.Kind == mlir.Complex:
		return strconv.FormatComplex(z, 'g', -1, 2*e.got.Bits)
	case e.got.Discrete():
		return strconv.FormatFloat(real(z), 'f', 0, 64)
	}
	return strconv.FormatFloat(real(z), 'g', -1, e.got.Bits)
}
