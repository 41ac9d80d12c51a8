//go:build !cuda

package mirror

import (
	"cmp"
	"fmt"
	"slices"

	"gorgonia.org/gorgonia"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// segment is how many nodes one call of Backpropagate gets. Its time is quadratic in their number.
const segment = 128

// sweep carries terms back along a path.
func sweep(path []*ir.Node, active map[*ir.Node]bool, terms map[*ir.Node][]*ir.Node) error {
	building.Lock()
	defer building.Unlock()
	for end := len(path); end > 0; end -= segment {
		nodes := path[max(0, end-segment):end]
		if err := retry(func(g *Graph) error { return g.backpropagate(nodes, active, terms) }); err != nil {
			return err
		}
	}
	return nil
}

// ledger records, for each node, the terms of its cotangent that Gorgonia was given.
type ledger map[*ir.Node][]entry

type entry struct {
	term   *ir.Node
	mirror *gorgonia.Node
}

// backpropagate carries terms from nodes to those of their operands that come before them.
func (g *Graph) backpropagate(nodes []*ir.Node, active map[*ir.Node]bool, terms map[*ir.Node][]*ir.Node) error {
	inside := map[*ir.Node]bool{}
	for _, n := range nodes {
		inside[n] = true
	}
	newest := ir.Splat(0, nil).ID
	g.ledger = ledger{}
	g.active = func(n *ir.Node) bool { return active[n] }
	g.leaf = func(n *ir.Node) bool { return n.ID < newest && !inside[n] }

	var outputs, seeds, operands gorgonia.Nodes
	var outside []*ir.Node
	for _, n := range nodes {
		m, err := g.mirror(n)
		if err != nil {
			return err
		}
		if len(terms[n]) > 0 {
			seed, err := g.term(n, ir.Accumulate(terms[n]))
			if err != nil {
				return err
			}
			outputs, seeds = append(outputs, m), append(seeds, seed)
		}
		for i, a := range n.Args {
			if active[a] && !inside[a] && n.Differentiable(i) && !slices.Contains(outside, a) {
				outside, operands = append(outside, a), append(operands, g.nodes[a])
			}
		}
	}
	sums, err := gorgonia.Backpropagate(outputs, seeds, operands)
	if err != nil {
		return cmp.Or(g.err, fmt.Errorf("gorgonia.Backpropagate: %w", err))
	}
	for i, a := range outside {
		if err := g.audit(a, sums[i]); err != nil {
			return err
		}
	}
	for _, a := range outside {
		terms[a] = append(terms[a], g.ledger.terms(a)...)
	}
	return nil
}

// term mirrors one term of the cotangent of n.
func (g *Graph) term(n, term *ir.Node) (*gorgonia.Node, error) {
	m, err := g.mirror(term)
	if g.ledger != nil {
		g.ledger[n] = append(g.ledger[n], entry{term, m})
	}
	return m, err
}

func (l ledger) terms(n *ir.Node) []*ir.Node {
	var terms []*ir.Node
	for _, e := range l[n] {
		terms = append(terms, e.term)
	}
	return terms
}

// cotangent returns the node that stands for sum, which Gorgonia holds to be the cotangent of n.
func (g *Graph) cotangent(n *ir.Node, sum *gorgonia.Node) (*ir.Node, error) {
	if g.ledger == nil {
		unknown := ir.NewInput("cotangent", n.Shape)
		g.nodes[unknown] = sum
		return unknown, nil
	}
	if err := g.audit(n, sum); err != nil {
		return nil, err
	}
	return ir.Accumulate(g.ledger.terms(n)), nil
}

// audit checks that sum adds exactly the terms recorded for n. Backpropagate adds with the stock op,
// and on a hash collision Gorgonia hands back an unrelated sum.
func (g *Graph) audit(n *ir.Node, sum *gorgonia.Node) error {
	owed := map[*gorgonia.Node]int{}
	for _, e := range g.ledger[n] {
		owed[e.mirror]++
	}
	var settle func(*gorgonia.Node)
	settle = func(m *gorgonia.Node) {
		if _, ours := m.Op().(*primitive); ours || m.Op() == nil {
			owed[m]--
			return
		}
		for operands := g.expr.From(m.ID()); operands.Next(); {
			settle(operands.Node().(*gorgonia.Node))
		}
	}
	settle(sum)
	for _, count := range owed {
		if count != 0 {
			return errMerged
		}
	}
	return nil
}
