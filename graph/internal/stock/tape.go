//go:build !cuda

package stock

import (
	"fmt"
	"slices"
	"sync/atomic"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// OnTape applies n's op to args, one for each of n.Args, as a node that runs on the tape machine.
// The node has an adjoint and a tangent, but no second derivative.
func OnTape(n *Node, args []*ir.Node) (*ir.Node, error) {
	for _, operand := range append([]*Node{n}, n.Args...) {
		if !operand.isFloat64() && operand.Kind != "constant" {
			return nil, fmt.Errorf("%s runs on the tape machine, which is given only float64, not %v", n, operand.source.Dtype())
		}
	}
	m, err := newMachine(n, -1)
	if err != nil {
		return nil, err
	}
	return ir.NewCustom(m, n.Shape, args...), nil
}

func (n *Node) isFloat64() bool { return n.source.Dtype() == tensor.Float64 }

// machine runs one op or, if wrt is not negative, its adjoint for that operand.
// An adjoint takes the op's operands and then the cotangent.
type machine struct {
	node   *Node
	wrt    int
	inputs gorgonia.Nodes
	vm     gorgonia.VM
	result gorgonia.Value
	latest atomic.Pointer[jacobian] // that an adjoint gave its tangent
}

func newMachine(n *Node, wrt int) (m *machine, err error) {
	busy.Lock()
	defer busy.Unlock()
	defer func() {
		if err != nil {
			err = fmt.Errorf("preparing %s for the tape machine: %w", m, err)
		}
	}()
	defer catch(&err)
	m = &machine{node: n, wrt: wrt}
	g := gorgonia.NewGraph()
	for i, a := range n.Args {
		name := fmt.Sprint("operand ", i)
		if a.isFloat64() {
			m.inputs = append(m.inputs, newInput(g, name, a.Shape))
		} else {
			m.inputs = append(m.inputs, gorgonia.NodeFromAny(g, a.source.Value(), gorgonia.WithName(name)))
		}
	}
	out, err := gorgonia.ApplyOp(n.source.Op(), slices.Clone(m.inputs)...)
	if err != nil {
		return m, err
	}
	if wrt >= 0 {
		m.inputs = append(m.inputs, newInput(g, "cotangent", n.Shape))
		gradients, err := gorgonia.Backpropagate(gorgonia.Nodes{out}, m.inputs[len(n.Args):], m.inputs[wrt:wrt+1])
		if err != nil {
			return m, err
		}
		out = gradients[0]
	}
	gorgonia.Read(out, &m.result)
	m.vm = gorgonia.NewTapeMachine(g)
	return m, nil
}

func (m *machine) String() string {
	if m.wrt >= 0 {
		return "the gradient of " + m.node.String()
	}
	return m.node.String()
}

func (m *machine) Do(out []float64, in [][]float64, interrupt ir.Interrupt) error {
	if err := interrupt.Check(); err != nil {
		return err
	}
	if err := m.run(out, in); err != nil {
		return fmt.Errorf("running %s on the tape machine: %w", m, err)
	}
	return nil
}

func (m *machine) run(out []float64, in [][]float64) (err error) {
	busy.Lock()
	defer busy.Unlock()
	defer catch(&err)
	defer m.vm.Reset()
	for i, input := range m.inputs {
		if input.Dtype() != tensor.Float64 {
			continue
		}
		var value any = in[i][0]
		if !input.IsScalar() { // a copy, since stock ops overwrite their operands
			value = tensor.New(tensor.WithShape(input.Shape()...), tensor.WithBacking(slices.Clone(in[i])))
		}
		if err := gorgonia.Let(input, value); err != nil {
			return err
		}
	}
	// Some ops add to what their last run left in a node.
	for _, n := range m.inputs[0].Graph().AllNodes() {
		if n.Op() != nil && len(*field[gorgonia.Nodes](n, "children")) > 0 {
			*field[gorgonia.Value](n, "boundTo") = nil
		}
	}
	if err := m.vm.RunAll(); err != nil {
		return err
	}
	data, err := floats(m.result)
	if err == nil && len(data) != len(out) {
		err = fmt.Errorf("it gave %d values where its shape has %d", len(data), len(out))
	}
	copy(out, data)
	return err
}

func (m *machine) Derive(n *ir.Node, i int, cotangent *ir.Node) (*ir.Node, error) {
	if m.wrt >= 0 {
		return deriveLinear(tangent{m}, n, i, cotangent)
	}
	op, ok := m.node.source.Op().(gorgonia.SDOp)
	if !ok {
		return nil, fmt.Errorf("%s has no derivative; give it the methods of gorgonia.SDOp", m)
	}
	if !op.DiffWRT(len(n.Args))[i] {
		return ir.Splat(0, n.Args[i].Shape), nil
	}
	adjoint, err := newMachine(m.node, i)
	if err != nil {
		return nil, err
	}
	return ir.NewCustom(adjoint, n.Args[i].Shape, append(slices.Clone(n.Args), cotangent)...), nil
}

// deriveLinear differentiates an adjoint or a tangent, which is linear in its last operand, given its transpose.
func deriveLinear(transpose ir.Opaque, n *ir.Node, i int, cotangent *ir.Node) (*ir.Node, error) {
	last := len(n.Args) - 1
	if i != last {
		return nil, fmt.Errorf("%s runs on Gorgonia's tape machine, whose second derivatives are wrong; write that op with graph.Value", n.Impl)
	}
	return ir.NewCustom(transpose, n.Args[last].Shape, append(slices.Clone(n.Args[:last]), cotangent)...), nil
}
