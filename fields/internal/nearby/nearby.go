// Package nearby finds the nearest of a fixed set of points.
//
// Its k-d tree prunes by each branch's bounding box. gonum's prunes by the dividing planes alone, and so visits
// most of the points for a query from outside them.
package nearby

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/kdtree"
)

// Tree holds points of one dimension. It is safe for concurrent use.
type Tree struct {
	points [][]float64
	root   *branch
}

type branch struct {
	low, high []float64
	members   []int
	halves    [2]*branch // nil in a leaf
}

const leafSize = 12

// New indexes one or more points, which it keeps.
func New(points [][]float64) *Tree {
	t, members := &Tree{points: points}, make([]int, len(points))
	for i := range members {
		members[i] = i
	}
	t.root = t.divide(members)
	return t
}

func (t *Tree) divide(members []int) *branch {
	b := &branch{low: slices.Clone(t.points[members[0]]), high: slices.Clone(t.points[members[0]]), members: members}
	for _, i := range members {
		for d, x := range t.points[i] {
			b.low[d], b.high[d] = min(b.low[d], x), max(b.high[d], x)
		}
	}
	if len(members) <= leafSize {
		return b
	}
	widest, middle := 0, len(members)/2
	for d := range b.low {
		if b.high[d]-b.low[d] > b.high[widest]-b.low[widest] {
			widest = d
		}
	}
	kdtree.Select(along{t.points, members, widest}, middle)
	b.halves = [2]*branch{t.divide(members[:middle]), t.divide(members[middle:])}
	return b
}

// along orders points by one coordinate, and then by index, since ties would make the selection quadratic.
type along struct {
	points    [][]float64
	members   []int
	direction int
}

func (a along) Len() int      { return len(a.members) }
func (a along) Swap(i, j int) { a.members[i], a.members[j] = a.members[j], a.members[i] }

func (a along) Less(i, j int) bool {
	i, j = a.members[i], a.members[j]
	x, y := a.points[i][a.direction], a.points[j][a.direction]
	return x < y || x == y && i < j
}

func (a along) Slice(start, end int) kdtree.SortSlicer {
	a.members = a.members[start:end]
	return a
}

// Point is a point of the tree, with its squared distance from a query.
type Point struct {
	Index   int
	Squared float64
}

// Nearest returns the count nearest points in order, and any that tie with the last, so that the answer does not
// depend on the order of the points.
func (t *Tree) Nearest(query []float64, count int) []Point {
	s := search{tree: t, query: query, count: count, floor: -1, reach: math.MaxFloat64}
	s.visit(t.root)
	return s.found
}

// Spacing returns the distance from point i to the nearest that is elsewhere, or 0 if none is.
func (t *Tree) Spacing(i int) float64 {
	// Copies of a point, as at a pole, can differ in their last bits.
	s := search{tree: t, query: t.points[i], count: 1, reach: math.MaxFloat64}
	for _, x := range s.query {
		s.floor += 1e-28 * x * x
	}
	if s.visit(t.root); len(s.found) == 0 {
		return 0
	}
	return math.Sqrt(s.found[0].Squared)
}

// search collects the points whose squared distance is above floor and at most reach, which shrinks as it goes.
type search struct {
	tree         *Tree
	query        []float64
	count        int
	floor, reach float64
	found        []Point
	examined     int
}

func (s *search) visit(b *branch) {
	if b.halves[0] == nil {
		for _, i := range b.members {
			s.consider(Point{i, s.squaredTo(s.tree.points[i], s.tree.points[i])})
		}
		return
	}
	near, far := b.halves[0], b.halves[1]
	toNear, toFar := s.squaredTo(near.low, near.high), s.squaredTo(far.low, far.high)
	if toFar < toNear {
		near, far, toNear, toFar = far, near, toFar, toNear
	}
	if toNear <= s.reach {
		s.visit(near)
	}
	if toFar <= s.reach {
		s.visit(far)
	}
}

// squaredTo is the squared distance to a box.
func (s *search) squaredTo(low, high []float64) (sum float64) {
	for d, x := range s.query {
		gap := max(low[d]-x, x-high[d], 0)
		sum += gap * gap
	}
	return sum
}

func (s *search) consider(p Point) {
	if s.examined++; p.Squared <= s.floor || p.Squared > s.reach {
		return
	}
	at, _ := slices.BinarySearchFunc(s.found, p, func(a, b Point) int { return cmp.Or(cmp.Compare(a.Squared, b.Squared), a.Index-b.Index) })
	if s.found = slices.Insert(s.found, at, p); len(s.found) < s.count {
		return
	}
	const tie = 1 + 1e-9
	s.reach = s.found[s.count-1].Squared * tie
	for s.found[len(s.found)-1].Squared > s.reach {
		s.found = s.found[:len(s.found)-1]
	}
}
