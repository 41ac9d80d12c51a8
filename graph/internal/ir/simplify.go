package ir

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
)

// Simplify folds constants, shares equal subexpressions and applies algebra. It returns the new node for each
// one that roots need. It may regroup the constant factors of a node that is not Compared, but never removes a NaN:
// 0*x stays a product.
func Simplify(roots []*Node, interrupt Interrupt) (map[*Node]*Node, error) {
	s := simplifier{known: map[string][]*Node{}, done: map[*Node]*Node{}, interrupt: interrupt}
	image, compared := map[*Node]*Node{}, Compared(roots)
	for _, n := range Sort(roots, nil) {
		s.asWritten = compared[n]
		image[n] = s.simple(n.With(Images(image, n.Args)...))
		if err := cmp.Or(s.err, interrupt.Check()); err != nil {
			return nil, err
		}
	}
	return image, nil
}

type simplifier struct {
	known     map[string][]*Node
	done      map[*Node]*Node
	interrupt Interrupt
	asWritten bool // the node at hand must keep its rounding
	err       error
}

// simple returns the simplest form of n. Rules build their results from raw nodes, so it recurses.
func (s *simplifier) simple(n *Node) *Node {
	if m := s.done[n]; m != nil {
		return m
	}
	args := make([]*Node, len(n.Args))
	for i, a := range n.Args {
		args[i] = s.simple(a)
	}
	m := n.With(args...)
	rewritten := rewrite(m)
	if rewritten == nil && !s.asWritten {
		rewritten = regroup(m)
	}
	if rewritten != nil {
		m = s.simple(rewritten)
	} else {
		m = s.share(s.fold(m))
	}
	s.done[n], s.done[m] = m, m
	return m
}

func (s *simplifier) fold(n *Node) *Node {
	if !n.Fixed || n.Op == Const || compact(n) {
		return n
	}
	data, err := Evaluate(n, s.interrupt)
	if err != nil {
		s.err = err
		return n
	}
	return NewConst(data, n.Shape)
}

// compact reports whether a constant repeats itself, so that folding would only make more to read.
func compact(n *Node) bool {
	if _, ok := n.Splat(); ok || n.Op == Broadcast {
		return true
	}
	return n.Op.Moves() && n.Size() > eagerFold && !slices.ContainsFunc(n.Args, func(a *Node) bool { return !compact(a) })
}

// share returns the first node that is equal to n.
func (s *simplifier) share(n *Node) *Node {
	if n.Op == Input {
		return n
	}
	key := n.Signature()
	first := len(key)
	for _, a := range n.Args {
		key = binary.BigEndian.AppendUint64(key, a.ID)
	}
	if (n.Op == Add || n.Op == Mul) && n.Args[0].ID > n.Args[1].ID {
		key = slices.Concat(key[:first], key[first+8:], key[first:first+8])
	}
	for i := 0; i < len(n.Data); i += 1 + len(n.Data)/8 {
		key = binary.BigEndian.AppendUint64(key, math.Float64bits(n.Data[i]))
	}
	for _, m := range s.known[string(key)] {
		if m.Impl == n.Impl && slices.EqualFunc(m.Data, n.Data, sameBits) {
			return m
		}
	}
	s.known[string(key)] = append(s.known[string(key)], n)
	return n
}

// Signature encodes the op, shape and attributes of n.
func (n *Node) Signature() []byte {
	key := []byte{byte(n.Op)}
	for _, list := range [][]int{{n.Axis, len(n.Shape), len(n.Ints)}, n.Shape, n.Ints} {
		for _, x := range list {
			key = binary.AppendVarint(key, int64(x))
		}
	}
	return key
}
