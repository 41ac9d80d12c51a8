package mirror

import (
	"fmt"

	"gorgonia.org/gorgonia"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// Machine runs an expression on Gorgonia's tape machine.
type Machine struct {
	graph           *Graph
	vm              gorgonia.VM
	inputs, outputs []*ir.Node
}

// NewMachine prepares outputs as a function of inputs. With single it rounds every value to float32.
func NewMachine(inputs, outputs []*ir.Node, single bool) (*Machine, error) {
	building.Lock()
	defer building.Unlock()
	m := &Machine{inputs: inputs}
	for _, n := range outputs {
		// A root of its own keeps the machine from reusing the result's register.
		m.outputs = append(m.outputs, ir.Map(ir.StopGradient, n))
	}
	err := retry(func(g *Graph) error {
		m.graph, g.single = g, single
		for _, n := range m.outputs {
			if n.Size() == 0 {
				continue
			}
			if _, err := g.mirror(n); err != nil {
				return err
			}
		}
		return g.checkHashes()
	})
	if err != nil {
		return nil, fmt.Errorf("the reference back end cannot hold this graph, so use the cpu one: %w", err)
	}
	m.vm = gorgonia.NewTapeMachine(m.graph.expr)
	return m, nil
}

// Run computes out from in.
func (m *Machine) Run(in, out [][]float64) error {
	defer m.vm.Reset()
	for i, n := range m.inputs {
		if leaf := m.graph.nodes[n]; leaf != nil {
			if err := gorgonia.Let(leaf, m.graph.value(in[i], n.Shape)); err != nil {
				return fmt.Errorf("setting input %q: %w", n.Name, err)
			}
		}
	}
	if err := m.vm.RunAll(); err != nil {
		return fmt.Errorf("tape machine: %w", err)
	}
	for i, n := range m.outputs {
		if n.Size() > 0 {
			copy(out[i], floats(m.graph.nodes[n].Value()))
		}
	}
	return nil
}
