package lower

import (
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// Limits on the work of an import.
const (
	MaxTrips        = 10_000    // of one loop
	MaxUnknownTrips = 256       // of a loop that may stop early, depending on its data
	MaxOps          = 1_000_000 // after inlining and unrolling
)

// elementsPerOp is how many elements, computed during the import itself, count as one op towards MaxOps.
const elementsPerOp = 128

type lowerer struct {
	module    *mlir.Module
	values    map[*mlir.Value]tensor
	constants map[*mlir.Op]tensor
	op        *mlir.Op // the one being lowered
	ops       int
	depth     int
	// lanes is the shape over which a scalar region is being mapped, or nil.
	lanes []int
	// inexact is a scalar that is not zero when, at run time, a 64-bit integer outgrows a float.
	inexact      graph.Value
	expectations []expectation
	// opaque, if set, may replace a constant. Tests use it to keep programs from folding.
	opaque func(tensor) tensor
}

func newLowerer(m *mlir.Module) *lowerer {
	return &lowerer{module: m, values: map[*mlir.Value]tensor{}, constants: map[*mlir.Op]tensor{}}
}

// refusal is a fault of the op being lowered; guard adds its name and line.
type refusal string

func refuse(format string, args ...any) { panic(refusal(fmt.Sprintf(format, args...))) }

func require(ok bool, format string, args ...any) {
	if !ok {
		refuse("is malformed (%s): export the function again", fmt.Sprintf(format, args...))
	}
}

// requireFits refuses an intermediate array over the size limit.
func requireFits(shape ...int) {
	n := 1.0
	for _, d := range shape {
		n *= float64(max(d, 1))
	}
	if n > mlir.MaxElements {
		refuse("needs an array of %.0f elements, over the limit of %d: export a smaller model", n, mlir.MaxElements)
	}
}

// guard runs f and returns the fault that stopped it.
func (l *lowerer) guard(f func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *mlir.Error:
			err = r
		case refusal:
			err = &mlir.Error{Line: l.op.Line, Message: mlir.Clip(l.op.Name) + " " + string(r)}
		case runtime.Error:
			// Ops index their operands by their attributes, and not every constraint between the two is checked first.
			err = &mlir.Error{Line: l.op.Line, Message: fmt.Sprintf(
				"%s is malformed, as its attributes do not fit its operands (%v): export the function again", mlir.Clip(l.op.Name), r)}
		default:
			panic(r)
		}
	}()
	f()
	return nil
}

// Shape returns the shape of the graph value that stands for a tensor of type t.
// A complex tensor gains a last axis for its real and imaginary parts.
func Shape(t mlir.Type) []int {
	if t.Kind == mlir.Complex {
		return append(slices.Clone(t.Shape), 2)
	}
	return slices.Clone(t.Shape)
}

// Call applies f to graph values, one of the right Shape for each argument. The
// module must be free of Problems.
//
// The scalar inexact is not zero when a 64-bit integer outgrows a float, and the results are then NaN.
func Call(m *mlir.Module, f *mlir.Function, args []graph.Value) (results []graph.Value, inexact graph.Value, err error) {
	l := newLowerer(m)
	err = l.guard(func() {
		l.op = &mlir.Op{Name: "@" + f.Name, Line: f.Line}
		tensors := make([]tensor, len(args))
		for i, v := range args {
			tensors[i] = fromGraph(f.Body.Arguments[i].Type, v)
		}
		for _, t := range l.function(f, tensors) {
			results = append(results, l.toGraph(t))
		}
	})
	return results, orZero(l.inexact, nil), err
}

func fromGraph(typ mlir.Type, v graph.Value) tensor {
	t := tensor{Element: typ.Element, shape: typ.Shape, bounds: rangeOf(typ.Element)}
	switch {
	case t.empty():
		return t
	case t.Kind == mlir.Complex:
		return t.with(v.Index(-1, 0), v.Index(-1, 1))
	case t.Discrete():
		return toDiscrete(v, t.Element).settled()
	}
	return t.with(v, graph.Value{})
}

func (l *lowerer) toGraph(t tensor) graph.Value {
	v := t.real()
	if t.Kind == mlir.Complex {
		v = graph.Stack(t.rank(), v, t.imag())
	}
	if l.inexact.Defined() {
		v = v.Mul(where(l.inexact, scalar(math.NaN()), scalar(1)))
	}
	return v
}

func (l *lowerer) function(f *mlir.Function, args []tensor) []tensor {
	results := l.region(f.Body, args)
	l.requireTypes(results, f.Results)
	return results
}

// region lowers the ops of r and returns what it yields.
func (l *lowerer) region(r *mlir.Region, args []tensor) []tensor {
	if l.depth++; l.depth > mlir.MaxNesting {
		refuse("nests calls and regions beyond the limit of %d levels: recursion cannot be imported", mlir.MaxNesting)
	}
	l.requireTypes(args, typesOf(r.Arguments))
	for i, v := range r.Arguments {
		l.values[v] = args[i]
	}
	parent := l.op
	for _, op := range r.Ops[:len(r.Ops)-1] {
		l.op = op
		l.spend(1)
		results := l.apply(op, l.lookUp(op.Operands))
		l.requireTypes(results, typesOf(op.Results))
		for i, v := range op.Results {
			l.values[v] = results[i]
		}
	}
	l.op = parent
	l.spend(1)
	l.depth--
	return l.lookUp(r.Returned())
}

func (l *lowerer) spend(ops int) {
	if l.ops += ops; l.ops > MaxOps {
		refuse("takes the unrolled program beyond the limit of %d ops: export one step, and leave the time loop to Reckon", MaxOps)
	}
}

func typesOf(values []*mlir.Value) []mlir.Type {
	types := make([]mlir.Type, len(values))
	for i, v := range values {
		types[i] = v.Type
	}
	return types
}

func (l *lowerer) lookUp(values []*mlir.Value) []tensor {
	tensors := make([]tensor, len(values))
	for i, v := range values {
		tensors[i] = l.inLanes(l.values[v])
	}
	return tensors
}

func (l *lowerer) inLanes(t tensor) tensor {
	if l.lanes != nil && t.rank() == 0 {
		return t.broadcast(l.lanes)
	}
	return t
}

// requireTypes checks tensors against the types that the text declares.
func (l *lowerer) requireTypes(tensors []tensor, types []mlir.Type) {
	require(len(tensors) == len(types), "%d values where %d belong", len(tensors), len(types))
	for i, t := range tensors {
		shape := types[i].Shape
		if l.lanes != nil {
			if len(shape) > 0 {
				refuse("is unsupported on arrays inside a reduction or a scatter: combine the elements with scalar arithmetic")
			}
			shape = l.lanes
		}
		for _, plane := range [...]graph.Value{t.re, t.im} {
			if plane.Defined() && (plane.Err() != nil || !slices.Equal(plane.Shape(), t.shape)) {
				require(false, "its operands' shapes do not fit")
			}
		}
		if t.Element != types[i].Element || !slices.Equal(t.shape, shape) {
			require(false, "a value of shape %v and type %v is declared as %v", t.shape, t.Element, types[i])
		}
	}
}

// mapRegion applies a region of scalars to whole tensors of one shape, elementwise.
func (l *lowerer) mapRegion(r *mlir.Region, args ...tensor) []tensor {
	if l.lanes != nil {
		refuse("is unsupported inside a reduction or a scatter: combine the elements with scalar arithmetic")
	}
	l.lanes = append([]int{}, args[0].shape...)
	results := l.region(r, args)
	l.lanes = nil
	return results
}

func (l *lowerer) apply(op *mlir.Op, in []tensor) []tensor {
	name := opName(op)
	if rule, ok := multiRules[name]; ok {
		return rule(l, op, in)
	}
	require(len(op.Results) == 1, "it must have one result")
	out := op.Results[0].Type
	if out.Size() == 0 {
		return []tensor{{Element: out.Element, shape: out.Shape}}
	}
	if rule, ok := rules[name]; ok {
		if l.lanes != nil && (name == "broadcast_in_dim" || name == "reshape") {
			return in
		}
		return []tensor{l.inLanes(rule(l, op, in))}
	}
	return []tensor{l.elementwise(name, in)}
}
