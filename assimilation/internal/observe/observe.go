// Package observe evaluates observation operators and their derivatives on
// numbers: in plain loops where they are linear, and compiled otherwise.
package observe

import (
	"reflect"
	"unsafe"

	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// An Evaluator caches compiled operators. It serves one goroutine.
type Evaluator struct {
	compute  graph.Options
	compiled map[operatorKey]*compiled
	in       [2][]float64
	out      [1][]float64
}

type operatorKey struct {
	operator any
	inputs   int
}

// compiled holds the programs of one operator, each built when first needed.
type compiled struct {
	programs        [modes]*graph.Program
	outputs, inputs []float64
}

type mode int

const (
	predict mode = iota
	tangent
	adjoint
	modes
)

// NewEvaluator returns an evaluator that compiles with the given back end and precision.
func NewEvaluator(compute graph.Options) *Evaluator {
	return &Evaluator{
		compute:  compute,
		compiled: map[operatorKey]*compiled{},
	}
}

// Identity returns a map key for v. Values that Go cannot compare, such as
// structs that hold functions, are the same if they are copies of one interface.
func Identity(v any) any {
	if t := reflect.TypeOf(v); t == nil || t.Kind() == reflect.Pointer || reflect.ValueOf(v).Comparable() {
		return v
	}
	return *(*[2]unsafe.Pointer)(unsafe.Pointer(&v))
}

// Linear says whether a group's operator runs in plain loops.
func Linear(g *operators.Group) bool {
	_, sparse := g.Operator.(*operators.Sparse)
	return sparse || g.Operator == nil
}

// Predict sets dst to the group's values as a state would give them.
func (e *Evaluator) Predict(g *operators.Group, state, dst []float64) error {
	return e.forward(predict, g, state, state, dst)
}

// Tangent sets dst to the change in the prediction for a change in the state.
func (e *Evaluator) Tangent(g *operators.Group, state, change, dst []float64) error {
	return e.forward(tangent, g, state, change, dst)
}

func (e *Evaluator) forward(m mode, g *operators.Group, state, x, dst []float64) error {
	switch h := g.Operator.(type) {
	case nil:
	case *operators.Sparse:
		for i := range dst {
			index, weight := h.Row(g.Output(i))
			sum := 0.0
			for k, j := range index {
				sum += weight[k] * x[j]
			}
			dst[i] = sum
		}
		return nil
	default:
		c, err := e.compile(m, h, len(state))
		if err != nil {
			return err
		}
		if err := e.run(c.programs[m], state, x, c.outputs); err != nil {
			return err
		}
		x = c.outputs
	}
	for i := range dst {
		dst[i] = x[g.Output(i)]
	}
	return nil
}

// Adjoint adds the transposed derivative of the prediction, times cotangent, to sum.
func (e *Evaluator) Adjoint(g *operators.Group, state, cotangent, sum []float64) error {
	switch h := g.Operator.(type) {
	case nil:
		scatter(g, cotangent, sum)
	case *operators.Sparse:
		for i, c := range cotangent {
			index, weight := h.Row(g.Output(i))
			for k, j := range index {
				sum[j] += weight[k] * c
			}
		}
	default:
		c, err := e.compile(adjoint, h, len(state))
		if err != nil {
			return err
		}
		clear(c.outputs)
		scatter(g, cotangent, c.outputs)
		if err := e.run(c.programs[adjoint], state, c.outputs, c.inputs); err != nil {
			return err
		}
		for i, v := range c.inputs {
			sum[i] += v
		}
	}
	return nil
}

func scatter(g *operators.Group, values, sum []float64) {
	for i, v := range values {
		sum[g.Output(i)] += v
	}
}

func (e *Evaluator) run(p *graph.Program, state, vector, dst []float64) error {
	e.in[0], e.in[1], e.out[0] = state, vector, dst
	return p.Run(e.in[:], e.out[:])
}

func (e *Evaluator) compile(m mode, h operators.Operator, inputs int) (c *compiled, err error) {
	key := operatorKey{Identity(h), inputs}
	if c = e.compiled[key]; c == nil {
		c = &compiled{outputs: make([]float64, h.Outputs())}
		e.compiled[key] = c
	}
	if c.programs[m] != nil {
		return c, nil
	}
	state, vector := graph.Input("state", inputs), graph.Input("change", inputs)
	results := []graph.Value{h.Apply(state).Reshape(-1)}
	switch m {
	case tangent:
		results = graph.JVP(results, []graph.Value{state}, []graph.Value{vector})
	case adjoint:
		vector, c.inputs = graph.Input("cotangent", h.Outputs()), make([]float64, inputs)
		results = graph.VJP(results, []graph.Value{vector}, []graph.Value{state})
	}
	c.programs[m], err = graph.Compile([]graph.Value{state, vector}, results, e.compute)
	return c, err
}
