package plan

import (
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

type groupKind uint8

const (
	vector groupKind = iota
	scalar           // has elementwise ops that are not fusible
	reduction
	library
)

// group is the nodes that one step stores.
type group struct {
	kind  groupKind
	level int // distance from the outputs: a group reads only those of higher levels, or vector ones of its own
	shape []int
	roots []*ir.Node
}

// path is a chain of rearrangements from the index of a loop to that of a node. Nil is the identity.
type path struct {
	depth   int
	repeats bool // some elements are visited more than once
}

type pathKey struct {
	parent *path
	step   string
	start  int
}

type use struct {
	group *group
	path  *path
}

// demand collects what the readers of a node need of it.
type demand struct {
	uses   []use
	stored bool // a reader needs it in memory,
	level  int  // by this level
}

// Limits that keep loops small enough to compile and to hold in registers.
const (
	maxUses       = 16
	maxDepth      = 12
	maxReductions = 4
)

// fusion says which nodes are stored, and by which step. All others are computed where they are read.
type fusion struct {
	fusible    func(ir.Op) bool
	compared   map[*ir.Node]bool
	recomputed map[*ir.Node]bool
	groups     []*group
	stored     map[*ir.Node]*group
	demands    map[*ir.Node]*demand
	paths      map[pathKey]*path
	open       map[string]*group
}

// fuse visits readers before operands. A node that one loop reads in one way is computed in that loop.
// Any other is stored as late as possible, by the loop that has its shape at that level.
func fuse(roots []*ir.Node, fusible func(ir.Op) bool) *fusion {
	order, compared := ir.Sort(roots, nil), ir.Compared(roots)
	recomputed := fuseWith(roots, order, fusible, compared, nil).recomputable(order)
	return fuseWith(roots, order, fusible, compared, recomputed)
}

func fuseWith(roots, order []*ir.Node, fusible func(ir.Op) bool, compared, recomputed map[*ir.Node]bool) *fusion {
	f := &fusion{
		fusible: fusible, compared: compared, recomputed: recomputed, stored: map[*ir.Node]*group{}, demands: map[*ir.Node]*demand{},
		paths: map[pathKey]*path{}, open: map[string]*group{},
	}
	for _, n := range roots {
		f.store(n, 0)
	}
	for _, n := range slices.Backward(order) {
		if d := f.demands[n]; d != nil && len(n.Args) > 0 {
			f.place(n, d)
		}
	}
	return f
}

func (f *fusion) demand(n *ir.Node) *demand {
	if f.demands[n] == nil {
		f.demands[n] = &demand{}
	}
	return f.demands[n]
}

func (f *fusion) store(n *ir.Node, level int) {
	d := f.demand(n)
	d.stored, d.level = true, max(d.level, level)
}

func (f *fusion) kind(n *ir.Node) groupKind {
	switch {
	case n.Op.Moves(), n.Op.Elementwise() && f.fusible(n.Op):
		return vector
	case n.Op.Elementwise():
		return scalar
	case n.Op.Reduces():
		return reduction
	}
	return library
}

func (f *fusion) place(n *ir.Node, d *demand) {
	if f.inline(n, d) {
		f.pass(n, d.uses)
		return
	}
	kind, level := f.kind(n), d.level
	for _, u := range d.uses {
		if u.path == nil && (kind == vector || kind == scalar && u.group.kind == scalar) {
			level = max(level, u.group.level)
		} else {
			level = max(level, u.group.level+1)
		}
	}
	g := f.group(n, kind, level)
	g.roots = append(g.roots, n)
	f.stored[n] = g
	if kind != library {
		f.pass(n, []use{{group: g}})
		return
	}
	for i := range n.Args {
		if base, _ := operand(n, i); base != nil {
			f.store(base, level+1)
		}
	}
}

func (f *fusion) inline(n *ir.Node, d *demand) bool {
	if d.stored {
		return false
	}
	kind, first := f.kind(n), d.uses[0]
	switch {
	case kind == reduction, kind == library, kind == scalar && first.group.kind != scalar:
		return false
	case f.compared[n] && n.Op.Approximated() && kind == vector && first.group.kind == scalar:
		return false // a scalar loop would round it otherwise than another program's vector loop
	case n.Op.Affine():
		return true
	case n.Op.Moves():
		deep := func(u use) bool { return u.path != nil && u.path.depth > maxDepth }
		return len(d.uses) <= maxUses && !slices.ContainsFunc(d.uses, deep) && (len(d.uses) == 1 || len(n.Args) <= maxUses)
	case kind == vector && (f.recomputed[n] || cheaperThanStoring(n)):
		return true
	}
	return len(d.uses) == 1 && (first.path == nil || !first.path.repeats)
}

// cheaperThanStoring reports whether n is one quick instruction on one array that is in memory anyway.
func cheaperThanStoring(n *ir.Node) bool {
	_, byNumber := n.Args[len(n.Args)-1].Splat()
	if n.Op != ir.Neg && (n.Op != ir.Mul || !byNumber) {
		return false
	}
	base, _ := strided(n.Args[0])
	return base.Op == ir.Input || base.Op.Reduces() || base.Op.Library()
}

func (f *fusion) group(n *ir.Node, kind groupKind, level int) *group {
	shape, axes := n.Shape, []int(nil)
	if kind == reduction {
		shape, axes = n.Args[0].Shape, n.Ints
	}
	key := fmt.Sprint(kind, level, shape, axes)
	g := f.open[key]
	if g == nil || kind == library || kind == reduction && len(g.roots) == maxReductions {
		g = &group{kind: kind, level: level, shape: shape}
		f.open[key], f.groups = g, append(f.groups, g)
	}
	return g
}

// pass hands the uses of a node on to its operands.
func (f *fusion) pass(n *ir.Node, uses []use) {
	if regroups(n) {
		base, _ := strided(n)
		for _, u := range uses {
			f.store(base, u.group.level+1)
		}
		return
	}
	start := 0
	for _, a := range n.Args {
		d := f.demand(a)
		for _, u := range uses {
			if n.Op.Moves() {
				u.path = f.extend(u.path, n, start)
			}
			if !slices.Contains(d.uses, u) {
				d.uses = append(d.uses, u)
			}
		}
		if n.Op == ir.Concat {
			start += a.Shape[n.Axis]
		}
	}
}

func (f *fusion) extend(parent *path, n *ir.Node, start int) *path {
	key := pathKey{parent, string(n.Signature()), start}
	if f.paths[key] == nil {
		p := path{}
		if parent != nil {
			p = *parent
		}
		f.paths[key] = &path{p.depth + 1, p.repeats || n.Op == ir.Broadcast}
	}
	return f.paths[key]
}

// Residuals returns the nodes that a plan of forward would store anyway and that backward would otherwise recompute.
func Residuals(forward, backward []*ir.Node, fusible func(ir.Op) bool) ([]*ir.Node, error) {
	image, err := ir.Simplify(forward, nil)
	if err != nil {
		return nil, err
	}
	roots := ir.Images(image, forward)
	for i, n := range roots {
		roots[i] = withoutReshapes(n)
	}
	stored := fuse(roots, fusible).stored
	worthKeeping := func(n *ir.Node) bool {
		m := image[n]
		if m == nil || m.Fixed || n.Op.Moves() || n.Op == ir.Neg {
			return false
		}
		if m.Op == ir.Neg && stored[m] == nil {
			m = m.Args[0]
		}
		// An extremum is recomputed with its operand, since its derivative is NaN if another back end rounded it.
		return stored[m] != nil && m.Op != ir.Gather && m.Op != ir.ReduceMax && m.Op != ir.ReduceMin
	}
	return slices.DeleteFunc(ir.Sort(backward, worthKeeping), func(n *ir.Node) bool { return !worthKeeping(n) }), nil
}
