package mirror

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// Backpropagate returns the cotangents of wrt, given those of outputs. Each of wrt counts as independent.
func Backpropagate(outputs, cotangents, wrt []*ir.Node) ([]*ir.Node, error) {
	active := map[*ir.Node]bool{}
	for _, n := range wrt {
		active[n] = true
	}
	path := activePath(outputs, active)
	terms := map[*ir.Node][]*ir.Node{}
	for i, n := range outputs {
		terms[n] = append(terms[n], cotangents[i])
	}
	if err := sweep(path, active, terms); err != nil {
		return nil, err
	}
	grads := make([]*ir.Node, len(wrt))
	for i, n := range wrt {
		if grads[i] = ir.Splat(0, n.Shape); len(terms[n]) > 0 {
			grads[i] = ir.Accumulate(terms[n])
		}
	}
	return grads, nil
}

// activePath lists, operands first, the nodes through which the active ones change the outputs.
// It marks all that they change as active.
func activePath(outputs []*ir.Node, active map[*ir.Node]bool) []*ir.Node {
	var changed []*ir.Node
	for _, n := range ir.Sort(outputs, func(n *ir.Node) bool { return active[n] || n.Fixed }) {
		for i, a := range n.Args {
			if !active[n] && active[a] && n.Differentiable(i) {
				active[n] = true
				changed = append(changed, n)
			}
		}
	}
	needed := map[*ir.Node]bool{}
	for _, n := range outputs {
		needed[n] = true
	}
	for _, n := range slices.Backward(changed) {
		for i, a := range n.Args {
			needed[a] = needed[a] || needed[n] && n.Differentiable(i)
		}
	}
	return slices.DeleteFunc(changed, func(n *ir.Node) bool { return !needed[n] })
}
