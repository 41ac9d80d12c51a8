package graph

import (
	"errors"
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/graph/internal/cpu"
	"github.com/reckon-da/reckon/graph/internal/cuda"
	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/mirror"
	"github.com/reckon-da/reckon/graph/internal/parallel"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

// Backend says where a Program runs.
type Backend string

// The back ends.
const (
	CPU       Backend = "cpu"       // fused, vectorised and threaded
	Reference Backend = "reference" // Gorgonia's tape machine: slow, and the oracle for the others
	CUDA      Backend = "cuda"      // needs the build tag reckoncuda
)

// Precision is the floating-point type in which a Program computes.
type Precision int

// The precisions.
const (
	Float64 Precision = iota
	Float32
)

// Options control Compile.
type Options struct {
	Backend   Backend   // default CPU
	Precision Precision // default Float64
	// Batch, if positive, gives every output, and every input that is not in Shared, a leading axis of
	// this length. The members run in chunks that fit the cache, on all threads.
	Batch  int
	Shared []Value
	Serial bool // use one thread, as when the caller runs Clones in parallel
	// Interrupt, if set, is called now and then by Compile and by every run of the Program and its Clones,
	// maybe from several goroutines at once. Its error ends the call, and errors.Is finds it in the one returned.
	// The outputs are then undefined, but the Program can run again. A context's Err is the usual value.
	Interrupt func() error
}

// Compile prepares outputs as a function of inputs. An input may be any Value that is not constant:
// what it was made from is then left out. Compile returns the first mistake made in building the outputs.
func Compile(inputs, outputs []Value, o Options) (*Program, error) {
	f, err := function(inputs, outputs, o)
	if err != nil {
		return nil, err
	}
	if err := f.Interrupt.Check(); err != nil {
		return nil, err
	}
	p := &Program{signature: newSignature(f), interrupt: f.Interrupt}
	switch o.Precision {
	case Float64:
		p.new64, err = prepare[float64](f, o)
	case Float32:
		p.new32, err = prepare[float32](f, o)
	default:
		err = fmt.Errorf("precision %d is neither Float64 nor Float32", o.Precision)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

func function(inputs, outputs []Value, o Options) (ir.Function, error) {
	f := ir.Function{Batch: o.Batch, Interrupt: o.Interrupt}
	if bad, ok := check("Compile", slices.Concat(outputs, inputs, []Value{variable("Compile", inputs)})...); !ok {
		return f, bad.err
	}
	if o.Batch < 0 {
		return f, fmt.Errorf("the batch has %d members; give 0 for no batch, or a positive number", o.Batch)
	}
	if slices.ContainsFunc(o.Shared, func(v Value) bool { return !slices.Contains(inputs, v) }) {
		return f, errors.New("a Shared value is not among the inputs")
	}
	cut, listed := map[*ir.Node]*ir.Node{}, map[*ir.Node]bool{}
	for i, v := range inputs {
		if cut[v.n] != nil && v.Size() > 0 {
			return f, fmt.Errorf("input %d is listed twice", i)
		}
		if cut[v.n] = v.n; v.n.Op != ir.Input {
			cut[v.n] = ir.NewInput(v.n.Op.String(), v.n.Shape)
		}
		listed[cut[v.n]] = true
		f.Inputs, f.Shared = append(f.Inputs, cut[v.n]), append(f.Shared, slices.Contains(o.Shared, v))
	}
	f.Outputs = ir.Substitute(nodes(outputs), cut)
	for _, n := range ir.Sort(f.Outputs, nil) {
		if n.Op == ir.Input && !listed[n] {
			return f, fmt.Errorf("the outputs need the input %q of shape %v; list it among the inputs", n.Name, n.Shape)
		}
	}
	return f, nil
}

func prepare[T cpu.Float](f ir.Function, o Options) (func() ir.Runner[T], error) {
	switch o.Backend {
	case "", CPU:
		set, err := isa.Chosen()
		if err != nil {
			return nil, err
		}
		if o.Serial {
			return cpu.Prepare[T](f, set, 1)
		}
		return cpu.Prepare[T](f, set, parallel.Threads())
	case Reference:
		return mirror.Prepare[T](f)
	case CUDA:
		return cuda.Prepare[T](f)
	}
	return nil, fmt.Errorf("there is no back end %q; use %s, %s or %s", o.Backend, CPU, Reference, CUDA)
}

// Residuals returns the intermediate values of forward that are worth keeping for backward, which is made from
// it by VJP. Add them to the outputs of one Program and to the inputs of the other, and the adjoint no longer
// repeats the forward work. They are values that the forward Program would write to memory anyway.
func Residuals(forward, backward []Value) []Value {
	if _, ok := check("Residuals", slices.Concat(forward, backward)...); !ok {
		return nil // Compile reports it
	}
	kept, err := plan.Residuals(nodes(forward), nodes(backward), cpu.Fusible)
	if err != nil {
		return []Value{Errorf("Residuals: %w", err)}
	}
	return values(kept)
}
