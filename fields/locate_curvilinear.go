package fields

import (
	"fmt"
	"math"
	"sync"

	"github.com/reckon-da/reckon/fields/internal/quads"
)

// curvilinear interpolates bilinearly within the cells of a field's last two axes, which it counts as one.
type curvilinear struct {
	positions []Axis
	x, y      int // among positions
	spherical bool
	index     func() *quads.Index
}

func newCurvilinear(f Field) *curvilinear {
	c := &curvilinear{positions: f.Positions, y: 1}
	if f.Positions[0].IsLatitude() {
		c.x, c.y = 1, 0
	}
	x, y, shape := f.Positions[c.x], f.Positions[c.y], f.Shape()
	c.spherical = x.IsLongitude() && y.IsLatitude()
	// A file that could name points may turn out to give indices, and then needs no tree.
	c.index = sync.OnceValue(func() *quads.Index {
		return quads.New(quads.Grid{
			Rows: shape[len(shape)-2], Columns: shape[len(shape)-1],
			X: x.Values, Y: y.Values, Spherical: c.spherical, Dry: f.dryColumns(),
		})
	})
	return c
}

// dryColumns marks the points of a curvilinear grid that are land at every level. It is nil without land.
func (f Field) dryColumns() []bool {
	if f.Land == nil {
		return nil
	}
	dry := make([]bool, len(f.Positions[0].Values))
	copy(dry, f.Land)
	for i, land := range f.Land {
		if !land {
			dry[i%len(dry)] = false
		}
	}
	return dry
}

func (*curvilinear) dimensions() int { return 2 }

func (c *curvilinear) locate(p []float64) (neighbours, error) {
	cell, found := c.index().Find(p[c.x], p[c.y])
	if !found || c.spherical && math.Abs(p[c.y]) > 90 {
		return neighbours{}, fmt.Errorf("the point %s = %g, %s = %g is %w: no cell of the grid holds it",
			c.positions[0].Name, p[0], c.positions[1].Name, p[1], ErrOutside)
	}
	s, t := min(max(cell.S, 0), 1), min(max(cell.T, 0), 1)
	corner := int(math.Round(s) + 2*math.Round(t))
	n := neighbours{nearest: cell.Corners[corner], offset: max(math.Abs(cell.S-math.Round(s)), math.Abs(cell.T-math.Round(t)))}
	if n.offset <= 1e-3 && c.isOn(p, n.nearest, cell.Corners[3-corner]) {
		return onNode(n.nearest, n.offset), nil
	}
	n.nodes = make([]node, 0, 4)
	for k, weight := range [4]float64{(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t} {
		if weight > 1e-13 { // else the point is on a side of the cell
			n.nodes = append(n.nodes, node{cell.Corners[k], weight})
		}
	}
	return n, nil
}

// isOn reports whether p is on a node but for rounding, given the opposite corner of its cell.
func (c *curvilinear) isOn(p []float64, node, opposite int) bool {
	var miss, diagonal [2]float64
	for d, a := range c.positions {
		miss[d], diagonal[d] = p[d]-a.Values[node], a.Values[opposite]-a.Values[node]
	}
	if c.spherical {
		miss[c.x], diagonal[c.x] = math.Remainder(miss[c.x], 360), math.Remainder(diagonal[c.x], 360)
	}
	spacing := math.Hypot(diagonal[0], diagonal[1])
	return isRounding(p[0], miss[0], spacing) && isRounding(p[1], miss[1], spacing)
}
