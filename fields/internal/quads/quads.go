// Package quads finds the cell of a curvilinear grid that holds a point.
//
// Neighbours in index are neighbours in space, so halving the ranges of indices gives a tree of bounding boxes
// without any sorting. A search by nearest node would miss the cell on a sheared or stretched grid.
package quads

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Grid is a curvilinear grid. Its slices have an entry for each node, in row-major order.
type Grid struct {
	Rows, Columns int
	// X and Y are NaN for a node that has no place. On the sphere they are longitude and latitude in degrees.
	X, Y      []float64
	Spherical bool
	// Dry, if not nil, marks the nodes to avoid where cells overlap, as those of a halo do.
	Dry []bool
}

// Index searches a grid. It is safe for concurrent use.
type Index struct {
	Grid
	sheets []sheet
}

// sheet is a rectangle of nodes: the grid itself, or a strip that closes a seam.
type sheet struct {
	rows, columns int
	node          func(j, i int) int
	boxes         []box // in preorder
}

func (s *sheet) corners(j, i int) [4]int {
	return [4]int{s.node(j, i), s.node(j, i+1), s.node(j+1, i), s.node(j+1, i+1)}
}

// box bounds a range of cells. Its first half follows it directly.
type box struct {
	low, high r3.Vec
	second    int
}

func (b *box) add(low, high r3.Vec) {
	b.low = r3.Vec{X: min(b.low.X, low.X), Y: min(b.low.Y, low.Y), Z: min(b.low.Z, low.Z)}
	b.high = r3.Vec{X: max(b.high.X, high.X), Y: max(b.high.Y, high.Y), Z: max(b.high.Z, high.Z)}
}

func (b *box) holds(p r3.Vec) bool {
	return p.X >= b.low.X && p.X <= b.high.X && p.Y >= b.low.Y && p.Y <= b.high.Y && p.Z >= b.low.Z && p.Z <= b.high.Z
}

// span is the cells from row j0 up to j1, and from column i0 up to i1.
type span struct{ j0, j1, i0, i1 int }

const leafCells = 6

func (s span) isLeaf() bool { return (s.j1-s.j0)*(s.i1-s.i0) <= leafCells }

func (s span) halves() (first, second span) {
	first, second = s, s
	if s.j1-s.j0 > s.i1-s.i0 {
		first.j1 = (s.j0 + s.j1) / 2
		second.j0 = first.j1
	} else {
		first.i1 = (s.i0 + s.i1) / 2
		second.i0 = first.i1
	}
	return first, second
}

func (s *sheet) whole() span { return span{0, s.rows - 1, 0, s.columns - 1} }

const degree = math.Pi / 180

// embed maps a position into a space that has no seam and no pole.
func (g *Grid) embed(x, y float64) r3.Vec {
	if !g.Spherical {
		return r3.Vec{X: x, Y: y}
	}
	sinLon, cosLon := math.Sincos(x * degree)
	sinLat, cosLat := math.Sincos(y * degree)
	return r3.Vec{X: cosLat * cosLon, Y: cosLat * sinLon, Z: sinLat}
}

func (g *Grid) placed(node int) bool { return !math.IsNaN(g.X[node] + g.Y[node]) }

// New indexes a grid of at least two rows and columns, in a time proportional to its size.
func New(g Grid) *Index {
	points := make([]r3.Vec, len(g.X))
	for k := range points {
		points[k] = g.embed(g.X[k], g.Y[k])
	}
	whole := sheet{rows: g.Rows, columns: g.Columns, node: func(j, i int) int { return j*g.Columns + i }}
	x := &Index{Grid: g, sheets: append([]sheet{whole}, seams(whole, points)...)}
	for k := range x.sheets {
		s := &x.sheets[k]
		s.boxes = make([]box, 0, s.rows*s.columns/2)
		x.bound(s, s.whole(), points)
	}
	return x
}

// bound appends the boxes of a span, and returns the place of the outermost.
func (x *Index) bound(s *sheet, cells span, points []r3.Vec) int {
	at, far := len(s.boxes), r3.Vec{X: math.Inf(1), Y: math.Inf(1), Z: math.Inf(1)}
	s.boxes = append(s.boxes, box{})
	b := box{low: far, high: r3.Scale(-1, far)}
	if cells.isLeaf() {
		x.boundLeaf(&b, s, cells, points)
	} else {
		first, second := cells.halves()
		x.bound(s, first, points)
		b.second = x.bound(s, second, points)
		b.add(s.boxes[at+1].low, s.boxes[at+1].high)
		b.add(s.boxes[b.second].low, s.boxes[b.second].high)
	}
	s.boxes[at] = b
	return at
}

func (x *Index) boundLeaf(b *box, s *sheet, cells span, points []r3.Vec) {
	onEdge := false
	for j := cells.j0 - 1; j <= cells.j1+1; j++ {
		for i := cells.i0 - 1; i <= cells.i1+1; i++ {
			if j < 0 || i < 0 || j == s.rows || i == s.columns || !x.placed(s.node(j, i)) {
				onEdge = true
			} else if j >= cells.j0 && j <= cells.j1 && i >= cells.i0 && i <= cells.i1 {
				b.add(points[s.node(j, i)], points[s.node(j, i)])
			}
		}
	}
	if b.low.X > b.high.X {
		return
	}
	size := r3.Norm(r3.Sub(b.high, b.low))
	pad := 1e-6 * size
	if x.Spherical {
		pad += size*size/2 + loneNode*degree // cells bulge beyond their corners
	}
	if onEdge {
		pad += margin * size
	}
	b.low, b.high = r3.Sub(b.low, r3.Vec{X: pad, Y: pad, Z: pad}), r3.Add(b.high, r3.Vec{X: pad, Y: pad, Z: pad})
}

// margin is the share of a cell that the grid's edge stands for beyond it.
const margin = 0.5

// Cell is where a point lies.
type Cell struct {
	// Corners are the nodes at (S, T) = (0, 0), (1, 0), (0, 1) and (1, 1).
	Corners [4]int
	// S and T are between 0 and 1, but up to half a cell more or less beyond the grid's edge.
	S, T float64
}

// Find returns the cell that holds a point, or reports false.
func (x *Index) Find(px, py float64) (Cell, bool) {
	q := search{Index: x, x: px, y: py, point: x.embed(px, py), fault: math.Inf(1)}
	for k := range x.sheets {
		q.visit(&x.sheets[k], 0, x.sheets[k].whole())
	}
	return q.best, !math.IsInf(q.fault, 0)
}

// search keeps the cell with the least fault, and ends at one that has none.
type search struct {
	*Index
	x, y  float64
	point r3.Vec
	best  Cell
	fault float64
}

func (q *search) visit(s *sheet, at int, cells span) {
	if q.fault == 0 || !s.boxes[at].holds(q.point) {
		return
	}
	if !cells.isLeaf() {
		first, second := cells.halves()
		q.visit(s, at+1, first)
		q.visit(s, s.boxes[at].second, second)
		return
	}
	for j := cells.j0; j < cells.j1; j++ {
		for i := cells.i0; i < cells.i1 && q.fault > 0; i++ {
			q.try(s.corners(j, i))
		}
	}
}

func (q *search) try(corners [4]int) {
	s, t, ok := q.within(corners)
	pastS, pastT := max(-s, s-1, 0), max(-t, t-1, 0)
	if !ok || max(pastS, pastT) > margin {
		return
	}
	// A cell that holds the point, however dry, comes before one that is only near it.
	fault := 0.0
	if beyond := pastS + pastT; beyond > 1e-9 {
		fault = 5 + beyond
	} else if q.Dry != nil {
		for _, node := range corners {
			if q.Dry[node] {
				fault++
			}
		}
	}
	if fault < q.fault {
		q.best, q.fault = Cell{corners, s, t}, fault
	}
}
