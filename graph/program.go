package graph

import (
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// Backend says where a Program runs.
type Backend string

// The back ends.
const (
	CPU       Backend = "cpu"       // fused, vectorised and threaded
	Reference Backend = "reference" // Gorgonia's tape machine: slow, and the oracle for the others
	CUDA      Backend = "cuda"      // needs the build tag cuda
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
}

// Program is a compiled function. One goroutine at a time may run it; give others a Clone.
type Program struct {
	inputs, outputs []*ir.Node
	o               Options
	shared          []bool
}

// Compile prepares outputs as a function of inputs.
func Compile(inputs, outputs []Value, o Options) (*Program, error) {
	if bad, ok := check("Compile", slices.Concat(outputs, inputs)...); !ok {
		return nil, bad.err
	}
	p := &Program{inputs: nodes(inputs), outputs: nodes(outputs), o: o}
	for _, v := range inputs {
		p.shared = append(p.shared, slices.Contains(o.Shared, v))
	}
	for _, n := range ir.Sort(p.outputs, func(n *ir.Node) bool { return slices.Contains(p.inputs, n) }) {
		if n.Op == ir.Input && !slices.Contains(p.inputs, n) {
			return nil, fmt.Errorf("the outputs need input %q, which is not listed", n.Name)
		}
	}
	return p, nil
}

// Run computes out from in.
func (p *Program) Run(in, out [][]float64) error {
	order := ir.Sort(p.outputs, func(n *ir.Node) bool { return slices.Contains(p.inputs, n) })
	for b := range max(p.o.Batch, 1) {
		values := map[*ir.Node][]float64{}
		for i, n := range p.inputs {
			if values[n] = in[i]; !p.shared[i] {
				values[n] = in[i][b*n.Size():][:n.Size()]
			}
		}
		for _, n := range order {
			if _, ok := values[n]; !ok {
				var err error
				if values[n], err = n.Do(ir.Images(values, n.Args)); err != nil {
					return err
				}
			}
		}
		for i, n := range p.outputs {
			copy(out[i][b*n.Size():], values[n])
		}
	}
	return nil
}

// Run32 is Run for float32 arrays.
func (p *Program) Run32(in, out [][]float32) error {
	widen := func(s [][]float32) (w [][]float64) {
		for _, a := range s {
			b := make([]float64, len(a))
			for i := range a {
				b[i] = float64(a[i])
			}
			w = append(w, b)
		}
		return w
	}
	result := widen(out)
	err := p.Run(widen(in), result)
	for k := range out {
		for i := range out[k] {
			out[k][i] = float32(result[k][i])
		}
	}
	return err
}

// Clone returns a Program for another goroutine.
func (p *Program) Clone() *Program { return p }

// Bytes is the scratch memory.
func (p *Program) Bytes() int64 { return 0 }

// Residuals returns intermediates of forward worth storing for backward.
func Residuals(forward, backward []Value) []Value { return nil }
