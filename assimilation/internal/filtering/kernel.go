package filtering

import (
	"slices"

	"github.com/reckon-da/reckon/graph"
)

// Kernel is a function of one member.
type Kernel struct {
	// Own are the inputs that differ between members. The first is the member itself.
	Own []graph.Value
	// Shared are the inputs that do not.
	Shared []graph.Value
	Output graph.Value
}

// Runner applies kernels to batches in host memory, compiling each once.
type Runner struct {
	Compute  graph.Options
	programs map[batchedKernel]*graph.Program
	in       [][]float64
	out      [1][]float64
}

type batchedKernel struct {
	kernel *Kernel
	batch  int
}

// Run applies k to each of batch members. The arguments are those for k.Own and then for k.Shared.
func (r *Runner) Run(k *Kernel, batch int, out, members []float64, rest ...[]float64) error {
	program := r.programs[batchedKernel{k, batch}]
	if program == nil {
		options := graph.Options{Backend: r.Compute.Backend, Precision: r.Compute.Precision, Batch: batch, Shared: k.Shared, Interrupt: r.Compute.Interrupt}
		var err error
		if program, err = graph.Compile(slices.Concat(k.Own, k.Shared), []graph.Value{k.Output}, options); err != nil {
			return err
		}
		if r.programs == nil || len(r.programs) >= maxKernels {
			r.programs = map[batchedKernel]*graph.Program{}
		}
		r.programs[batchedKernel{k, batch}] = program
	}
	r.in, r.out[0] = append(append(r.in[:0], members), rest...), out
	return program.Run(r.in, r.out[:])
}

// maxKernels bounds the caches, in case every time brings a new operator.
const maxKernels = 256

// Tangent returns the derivative of k. Its own inputs are directions for those of k, and its
// shared inputs are all the inputs of k.
func (k *Kernel) Tangent() *Kernel {
	t := &Kernel{Shared: slices.Concat(k.Own, k.Shared)}
	for _, v := range k.Own {
		t.Own = append(t.Own, graph.Input("direction", v.Shape()...))
	}
	t.Output = graph.JVP([]graph.Value{k.Output}, k.Own, t.Own)[0]
	return t
}
