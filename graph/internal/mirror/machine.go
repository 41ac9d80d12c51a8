//go:build !cuda

package mirror

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"gorgonia.org/gorgonia"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// machine runs a function on Gorgonia's tape machine, one member at a time, so that it does not rely
// on the batching rules. All runners of a function share it.
type machine[T float32 | float64] struct {
	sync.Mutex
	ir.Function
	graph *Graph
	vm    gorgonia.VM
	roots []*ir.Node
}

// Prepare builds the reference back end for f. In float32 it rounds the result of every primitive.
func Prepare[T float32 | float64](f ir.Function) (func() ir.Runner[T], error) {
	building.Lock()
	defer building.Unlock()
	m := &machine[T]{Function: f}
	for _, n := range f.Outputs {
		// A root of its own keeps the machine from reusing the register of a result.
		m.roots = append(m.roots, ir.Copy(n))
	}
	err := retry(func(g *Graph) error {
		m.graph, g.interrupt = g, f.Interrupt
		_, g.single = any(T(0)).(float32)
		for _, n := range m.roots {
			if n.Size() == 0 {
				continue
			}
			if _, err := g.mirror(n); err != nil {
				return err
			}
		}
		return g.checkHashes()
	})
	if errors.Is(err, errMerged) {
		err = fmt.Errorf("the reference back end cannot hold this graph, so use the cpu one: %w", err)
	}
	if err != nil {
		return nil, err
	}
	m.vm = gorgonia.NewTapeMachine(m.graph.expr)
	return func() ir.Runner[T] { return m }, nil
}

// Bytes is zero, as the tape machine allocates while it runs.
func (m *machine[T]) Bytes() int64 { return 0 }

func (m *machine[T]) Run(in, out [][]T) error {
	m.Lock()
	defer m.Unlock()
	for member := range max(m.Batch, 1) {
		if err := m.runMember(member, in, out); err != nil {
			return fmt.Errorf("tape machine: %w", err)
		}
	}
	return nil
}

func (m *machine[T]) runMember(member int, in, out [][]T) error {
	defer m.vm.Reset()
	for i, n := range m.Inputs {
		leaf, from, data := m.graph.nodes[n], in[i], make([]float64, n.Size())
		if leaf == nil {
			continue
		}
		if !m.Shared[i] {
			from = from[member*len(data):]
		}
		for k := range data {
			data[k] = float64(from[k])
		}
		if err := gorgonia.Let(leaf, m.graph.value(data, n.Shape)); err != nil {
			return err
		}
	}
	m.graph.err = nil
	if err := m.vm.RunAll(); err != nil {
		return cmp.Or(m.graph.err, err)
	}
	for i, n := range m.roots {
		if n.Size() == 0 {
			continue
		}
		for k, x := range floats(m.graph.nodes[n].Value()) {
			out[i][member*n.Size()+k] = T(x)
		}
	}
	return nil
}
