//go:build !cuda

// Package mirror holds expressions as Gorgonia graphs, in which each primitive is an SDOp.
// It differentiates them with gorgonia.Backpropagate and runs them on the tape machine.
//
// It keeps clear of the faults of Gorgonia v0.9.18. Constants and inputs are leaves with unique
// names, so none merge. No stock slice is used. Every differentiation starts from a new graph,
// as the derivatives that Gorgonia leaves on nodes corrupt the next one. Hash collisions are
// detected, and the graph is built again with other hashes.
package mirror

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// building guards the pools that Gorgonia shares between graphs.
var building sync.Mutex

var errMerged = errors.New("two different nodes of the Gorgonia graph have one hash")

// attempts bounds the rebuilds after a collision.
const attempts = 16

// Graph is a Gorgonia graph and the nodes that it mirrors.
type Graph struct {
	expr      *gorgonia.ExprGraph
	nodes     map[*ir.Node]*gorgonia.Node
	names     map[string]bool
	attempt   int
	serial    uint32
	single    bool // round every value to float32
	interrupt ir.Interrupt

	leaf   func(*ir.Node) bool // mirror it without its operands
	active func(*ir.Node) bool // differentiate against it
	ledger ledger              // nil when a user calls Backpropagate
	err    error
}

func newGraph(attempt int) *Graph {
	return &Graph{
		expr:    gorgonia.NewGraph(),
		nodes:   map[*ir.Node]*gorgonia.Node{},
		names:   map[string]bool{},
		attempt: attempt,
		serial:  uint32(attempt) * 0x9e3779b9,
		leaf:    func(*ir.Node) bool { return false },
		active:  func(n *ir.Node) bool { return !n.Fixed },
	}
}

// retry calls build with new graphs until none of its nodes merge.
func retry(build func(*Graph) error) (err error) {
	for attempt := range attempts {
		if err = build(newGraph(attempt)); !errors.Is(err, errMerged) {
			break
		}
	}
	return err
}

// Export returns root in a new Gorgonia graph.
func Export(root *ir.Node) (node *gorgonia.Node, err error) {
	building.Lock()
	defer building.Unlock()
	err = retry(func(g *Graph) error {
		if node, err = g.mirror(root); err != nil {
			return err
		}
		return g.checkHashes()
	})
	return node, err
}

// checkHashes guards the tape machine, which computes one value per hash.
func (g *Graph) checkHashes() error {
	seen := map[uint32]bool{}
	for _, n := range g.expr.AllNodes() {
		if seen[n.Hashcode()] {
			return errMerged
		}
		seen[n.Hashcode()] = true
	}
	return nil
}

func (g *Graph) mirror(n *ir.Node) (*gorgonia.Node, error) {
	if m := g.nodes[n]; m != nil {
		return m, nil
	}
	if len(n.Args) == 0 || g.leaf(n) {
		g.nodes[n] = g.newLeaf(n)
		return g.nodes[n], nil
	}
	op := &primitive{graph: g, node: n, wanted: make([]bool, len(n.Args))}
	args := make([]*gorgonia.Node, len(n.Args))
	var err error
	for i, a := range n.Args {
		if args[i], err = g.mirror(a); err != nil {
			return nil, err
		}
		op.wanted[i] = n.Differentiable(i) && g.active(a)
	}
	if err := g.interrupt.Check(); err != nil {
		return nil, err
	}
	g.serial++
	op.serial = g.serial
	if g.nodes[n], err = gorgonia.ApplyOp(op, args...); err != nil {
		return nil, fmt.Errorf("adding %v to the Gorgonia graph: %w", op, err)
	}
	return g.nodes[n], nil
}

func (g *Graph) newLeaf(n *ir.Node) *gorgonia.Node {
	name := n.Name
	// A second attempt renames inputs too, in case it was their hashes that collided.
	for name == "" || g.names[name] || g.attempt > 0 && name == n.Name {
		g.serial++
		name = fmt.Sprintf("%s#%d", n.Name, g.serial)
	}
	g.names[name] = true
	options := []gorgonia.NodeConsOpt{gorgonia.In(g.expr), gorgonia.WithType(typeOf(n.Shape)), gorgonia.WithShape(n.Shape...), gorgonia.WithName(name)}
	if n.Op == ir.Const && g.ledger == nil {
		data, _ := n.Do(nil, nil) // a constant cannot fail
		options = append(options, gorgonia.WithValue(g.value(data, n.Shape)))
	}
	return gorgonia.NewUniqueNode(options...)
}

// value copies, since stock ops overwrite their operands.
func (g *Graph) value(data []float64, shape []int) gorgonia.Value {
	data = slices.Clone(data)
	for i := 0; g.single && i < len(data); i++ {
		data[i] = float64(float32(data[i]))
	}
	if len(shape) == 0 {
		return gorgonia.NewF64(data[0])
	}
	return tensor.New(tensor.WithShape(shape...), tensor.WithBacking(data))
}

// fail keeps an error that Gorgonia would bury in its own.
func (g *Graph) fail(err error) error {
	g.err = err
	return err
}
