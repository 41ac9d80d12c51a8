//go:build cuda

package mirror

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// The tag cuda is also Gorgonia's, which then needs cuBLAS and cuDNN 8 to build.
// So that build leaves Gorgonia out, and applies the same rules and definitions directly.

func sweep(path []*ir.Node, active map[*ir.Node]bool, terms map[*ir.Node][]*ir.Node) error {
	for _, n := range slices.Backward(path) {
		wanted := make([]bool, len(n.Args))
		for i, a := range n.Args {
			wanted[i] = active[a] && n.Differentiable(i)
		}
		parts, err := n.Derive(ir.Accumulate(terms[n]), wanted)
		if err != nil {
			return err
		}
		for i, a := range n.Args {
			if wanted[i] {
				terms[a] = append(terms[a], parts[i])
			}
		}
	}
	return nil
}

// interpreter evaluates one primitive of one member at a time.
type interpreter[T float32 | float64] struct {
	ir.Function
	order []*ir.Node
}

// Prepare builds the reference back end for f. In float32 it rounds the result of every primitive.
func Prepare[T float32 | float64](f ir.Function) (func() ir.Runner[T], error) {
	m := interpreter[T]{f, ir.Sort(f.Outputs, nil)}
	return func() ir.Runner[T] { return m }, nil
}

func (m interpreter[T]) Bytes() int64 { return 0 }

func (m interpreter[T]) Run(in, out [][]T) error {
	for member := range max(m.Batch, 1) {
		values := map[*ir.Node][]float64{}
		for i, n := range m.Inputs {
			from := in[i]
			if !m.Shared[i] {
				from = from[member*n.Size():][:n.Size()]
			}
			values[n] = converted[float64](from)
		}
		for _, n := range m.order {
			if n.Op == ir.Input {
				continue
			}
			value, err := n.Do(ir.Images(values, n.Args), m.Interrupt)
			if err != nil {
				return err
			}
			values[n] = converted[float64](converted[T](value))
		}
		for i, n := range m.Outputs {
			copy(out[i][member*n.Size():], converted[T](values[n]))
		}
	}
	return nil
}

func converted[D, S float32 | float64](from []S) []D {
	to := make([]D, len(from))
	for i, x := range from {
		to[i] = D(x)
	}
	return to
}
