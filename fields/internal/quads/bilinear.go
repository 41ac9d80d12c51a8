package quads

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// Cells are bilinear in longitude and latitude, as on a regular grid, up to polarLatitude. Beyond it those
// bend too much within a cell, and the plane that touches the sphere at the point takes their place.
const polarLatitude = 80

// loneNode is how near, in degrees, a point must be to a node whose cell lacks a corner. It covers float32.
const loneNode = 3e-5

// within returns the coordinates of the point in a cell, or reports false if it has none.
func (q *search) within(corners [4]int) (s, t float64, ok bool) {
	var p [4]r2.Vec // from the point
	polar, whole := false, true
	for k, node := range corners {
		p[k] = r2.Vec{X: q.X[node] - q.x, Y: q.Y[node] - q.y}
		polar, whole = polar || math.Abs(q.Y[node]) > polarLatitude, whole && q.placed(node)
	}
	for k, node := range corners {
		switch {
		case !q.Spherical:
		case polar && whole:
			if p[k], ok = q.project(node); !ok {
				return 0, 0, false
			}
		case k == 0 || !whole:
			p[k].X -= 360 * math.Round(p[k].X/360)
		default:
			p[k].X -= 360 * math.Round((p[k].X-p[0].X)/360)
		}
		// This also settles a node at which its cells collapse, as at a pole.
		if miss := math.Abs(p[k].X) + math.Abs(p[k].Y); miss == 0 || q.Spherical && (miss < 1e-14 || !whole && miss < loneNode) {
			return float64(k % 2), float64(k / 2), true
		}
	}
	if !whole {
		return 0, 0, false
	}
	return invert(p)
}

// project gives a node's gnomonic projection about the point, in which great circles are straight.
func (q *search) project(node int) (p r2.Vec, visible bool) {
	sin, cos := math.Sincos(q.x * degree)
	east, v := r3.Vec{X: -sin, Y: cos}, q.embed(q.X[node], q.Y[node])
	height := r3.Dot(v, q.point)
	return r2.Vec{X: r3.Dot(v, east) / height, Y: r3.Dot(v, r3.Cross(q.point, east)) / height}, height > 0
}

// invert solves a + b s + c t + d s t = 0, the bilinear map of the corners, for the root nearest the cell.
func invert(p [4]r2.Vec) (s, t float64, ok bool) {
	a, b, c := p[0], r2.Sub(p[1], p[0]), r2.Sub(p[2], p[0])
	d := r2.Sub(r2.Sub(p[3], p[2]), b)
	// a + c t is parallel to b + d t, which is a quadratic in t. This form of its roots holds for a parallelogram.
	k2, k1, k0 := r2.Cross(c, d), r2.Cross(a, d)+r2.Cross(c, b), r2.Cross(a, b)
	h := -(k1 + math.Copysign(math.Sqrt(k1*k1-4*k2*k0), k1)) / 2
	least, size := math.Inf(1), r2.Norm2(b)+r2.Norm2(c)+r2.Norm2(d)
	for _, root := range [2]float64{k0 / h, h / k2} {
		along := r2.Add(b, r2.Scale(root, d))
		share := -r2.Dot(r2.Add(a, r2.Scale(root, c)), along) / r2.Norm2(along)
		// A side that has collapsed is a root for every point.
		if off := max(math.Abs(share-0.5), math.Abs(root-0.5)); off < least && r2.Norm2(along) > 1e-18*size {
			s, t, least = share, root, off
		}
	}
	return s, t, !math.IsInf(least, 0)
}
