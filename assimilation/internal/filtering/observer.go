package filtering

import (
	"reflect"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// Observer applies observation operators to the rows of a matrix in host memory.
type Observer struct {
	Runner
	kernels                   map[operatorKey]*Kernel
	combined, packed, outputs linalg.Matrix
}

type operatorKey struct {
	operator operators.Operator
	inputs   int
	tangent  bool
}

// IsLinear reports whether the operator of g is a matrix.
func IsLinear(g *operators.Group) bool {
	_, sparse := g.Operator.(*operators.Sparse)
	return sparse || g.Operator == nil
}

// Combine returns what the operator of o sees, given the states at each time index. It is valid until the next call.
func (v *Observer) Combine(o Observation, at func(index int) (linalg.Matrix, error)) (linalg.Matrix, error) {
	if o.Terms == nil {
		return at(o.Index)
	}
	for k, term := range o.Terms {
		states, err := at(term.Index)
		if err != nil {
			return linalg.Matrix{}, err
		}
		if k == 0 {
			clear(v.combined.Resize(states.Rows, o.Slots()*states.Cols).Data)
		}
		for i := range states.Rows {
			floats.AddScaled(v.combined.Row(i)[term.Slot*states.Cols:][:states.Cols], term.Weight, states.Row(i))
		}
	}
	return v.combined, nil
}

// Predict sets each row of dst to the values that g would have for that row of states.
func (v *Observer) Predict(g *operators.Group, states, dst linalg.Matrix) error {
	if !IsLinear(g) {
		return v.run(g, states, dst)
	}
	h, _ := g.Operator.(*operators.Sparse)
	for i := range states.Rows {
		state, out := states.Row(i), dst.Row(i)
		if h == nil {
			pick(out, state, g.Indices)
			continue
		}
		for j := range out {
			row, sum := j, 0.0
			if g.Indices != nil {
				row = g.Indices[j]
			}
			for k := h.Starts[row]; k < h.Starts[row+1]; k++ {
				sum += h.Weights[k] * state[h.Indices[k]]
			}
			out[j] = sum
		}
	}
	return nil
}

// Tangent applies the derivative of the operator of g at a point to each row of directions.
func (v *Observer) Tangent(g *operators.Group, point []float64, directions, dst linalg.Matrix) error {
	if IsLinear(g) {
		return v.Predict(g, directions, dst)
	}
	return v.run(g, directions, dst, point)
}

func (v *Observer) run(g *operators.Group, rows, dst linalg.Matrix, point ...[]float64) error {
	if rows.Stride != rows.Cols {
		v.packed.Resize(rows.Rows, rows.Cols).Copy(rows)
		rows = v.packed
	}
	k := v.kernel(operatorKey{g.Operator, rows.Cols, point != nil})
	outputs := v.outputs.Resize(rows.Rows, g.Operator.Outputs())
	if err := v.Run(k, rows.Rows, outputs.Data, rows.Data[:rows.Rows*rows.Cols], point...); err != nil {
		return err
	}
	for i := range rows.Rows {
		pick(dst.Row(i), outputs.Row(i), g.Indices)
	}
	return nil
}

func (v *Observer) kernel(key operatorKey) *Kernel {
	cacheable := isComparable(key.operator)
	if cacheable && v.kernels[key] != nil {
		return v.kernels[key]
	}
	state := graph.Input("state", key.inputs)
	k := &Kernel{Own: []graph.Value{state}, Output: key.operator.Apply(state).Reshape(key.operator.Outputs())}
	if key.tangent {
		k = k.Tangent()
	}
	if v.kernels == nil || len(v.kernels) >= maxKernels {
		v.kernels = map[operatorKey]*Kernel{}
	}
	if cacheable {
		v.kernels[key] = k
	}
	return k
}

func isComparable(v any) bool { return reflect.ValueOf(v).Comparable() }

func pick(dst, from []float64, indices []int) {
	if indices == nil {
		copy(dst, from)
	}
	for j, i := range indices {
		dst[j] = from[i]
	}
}
