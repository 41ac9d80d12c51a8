package quads

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// seams returns the strips of cells that join a grid to itself: from one edge to the opposite one, as round the
// globe, or from an edge to its own reverse, as at the north fold of a tripolar grid. No file declares these, so
// they are found from the places. A grid that repeats nodes as a halo has the cells already.
func seams(whole sheet, points []r3.Vec) (strips []sheet) {
	transposed := sheet{rows: whole.columns, columns: whole.rows, node: func(j, i int) int { return whole.node(i, j) }}
	for _, s := range []sheet{whole, transposed} {
		if s.rows < 3 {
			continue
		}
		last, first := edge{s, s.rows - 1, s.rows - 2, points}, edge{s, 0, 1, points}
		if opposite := func(i int) int { return s.node(0, i) }; last.leadsTo(opposite) {
			strips = append(strips, last.strip(opposite))
			continue
		}
		for _, e := range []edge{last, first} {
			// The pivot is at a node or between two, and a staggered field's is half a cell away.
			var best func(int) int
			for shift := -2; shift <= 1; shift++ {
				mirror := func(i int) int { return s.node(e.row, (2*s.columns+shift-i)%s.columns) }
				if e.leadsTo(mirror) && (best == nil || e.gap(mirror) < e.gap(best)) {
					best = mirror
				}
			}
			if best != nil {
				strips = append(strips, e.strip(best))
			}
		}
	}
	return strips
}

// edge is an outer row of a sheet, with the row inside it.
type edge struct {
	sheet
	row, inner int
	points     []r3.Vec
}

// leadsTo reports whether one more step outwards comes near the given nodes, along most of the edge.
func (e edge) leadsTo(next func(i int) int) bool {
	near, placed := 0, 0
	for i := range e.columns {
		at := e.points[e.node(e.row, i)]
		step, across := r3.Sub(at, e.points[e.node(e.inner, i)]), r3.Sub(e.points[next(i)], at)
		if length := r3.Norm(step); length > 0 && !math.IsNaN(r3.Norm(across)) {
			if placed++; r3.Dot(step, across) > 0 && r3.Norm(across) < 1.75*length {
				near++
			}
		}
	}
	return 4*near > 3*placed
}

// gap sums the distances from the edge to the given nodes.
func (e edge) gap(next func(i int) int) (sum float64) {
	for i := range e.columns {
		if d := r3.Norm(r3.Sub(e.points[next(i)], e.points[e.node(e.row, i)])); !math.IsNaN(d) {
			sum += d
		}
	}
	return sum
}

func (e edge) strip(next func(i int) int) sheet {
	return sheet{rows: 2, columns: e.columns, node: func(j, i int) int {
		if j == 0 {
			return e.node(e.row, i)
		}
		return next(i)
	}}
}
