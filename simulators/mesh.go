package simulators

import (
	"fmt"
	"math"
)

// Mesh is a triangulation of a planar region.
type Mesh struct {
	// X and Y locate the nodes.
	X, Y []float64
	// Triangles lists three nodes each, counted from 0, in either direction.
	Triangles [][3]int
}

// discMesh covers the unit disc with rings of 6, 12, 18, ... nodes.
func discMesh(rings int) Mesh {
	mesh := Mesh{X: []float64{0}, Y: []float64{0}}
	node := func(ring, k int) int {
		if ring == 0 {
			return 0
		}
		return 1 + 3*ring*(ring-1) + k%(6*ring)
	}
	for ring := 1; ring <= rings; ring++ {
		for k := range 6 * ring {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(6*ring))
			radius := float64(ring) / float64(rings)
			mesh.X, mesh.Y = append(mesh.X, radius*cos), append(mesh.Y, radius*sin)
			inner := k - k/ring // each sixth of the inner ring has one node fewer
			mesh.Triangles = append(mesh.Triangles, [3]int{node(ring, k), node(ring, k+1), node(ring-1, inner)})
			if (k+1)%ring != 0 {
				mesh.Triangles = append(mesh.Triangles, [3]int{node(ring-1, inner), node(ring, k+1), node(ring-1, inner+1)})
			}
		}
	}
	return mesh
}

// dualMesh has a cell around each node, bounded by the midpoints of its edges
// and the centroids of its triangles. One face of a cell crosses each edge.
type dualMesh struct {
	area        []float64 // of each cell
	from, to    []int     // the nodes of each edge
	conductance []float64 // of each face: the cotangent weight of its edge
	transport   []float64 // through each face, towards the edge's second node
}

// dual builds the cells. Transports are differences of the streamfunction, so
// those of a cell add up to zero.
func (m Mesh) dual(stream []float64) (*dualMesh, error) {
	if err := m.check(stream); err != nil {
		return nil, err
	}
	d := &dualMesh{area: make([]float64, len(m.X))}
	edges, used := map[[2]int]int{}, map[[2]int]bool{}
	for t, nodes := range m.Triangles {
		area := m.signedArea(nodes)
		if area < 0 {
			nodes[1], nodes[2], area = nodes[2], nodes[1], -area
		}
		centre := (stream[nodes[0]] + stream[nodes[1]] + stream[nodes[2]]) / 3
		for k, i := range nodes {
			j, opposite := nodes[(k+1)%3], nodes[(k+2)%3]
			if used[[2]int{i, j}] {
				return nil, fmt.Errorf("triangle %d overlaps an earlier one along the edge from node %d to node %d", t, i, j)
			}
			used[[2]int{i, j}] = true
			key := [2]int{min(i, j), max(i, j)}
			e, seen := edges[key]
			if !seen {
				e, edges[key] = len(d.from), len(d.from)
				d.from, d.to = append(d.from, key[0]), append(d.to, key[1])
				d.conductance, d.transport = append(d.conductance, 0), append(d.transport, 0)
			}
			dot := (m.X[i]-m.X[opposite])*(m.X[j]-m.X[opposite]) + (m.Y[i]-m.Y[opposite])*(m.Y[j]-m.Y[opposite])
			d.area[i] += area / 3
			d.conductance[e] += dot / (4 * area)
			d.transport[e] += math.Copysign(1, float64(j-i)) * ((stream[i]+stream[j])/2 - centre)
		}
	}
	return d, d.check(stream, used)
}

func (m Mesh) signedArea(n [3]int) float64 {
	return ((m.X[n[1]]-m.X[n[0]])*(m.Y[n[2]]-m.Y[n[0]]) - (m.X[n[2]]-m.X[n[0]])*(m.Y[n[1]]-m.Y[n[0]])) / 2
}

func (m Mesh) check(stream []float64) error {
	if len(m.Y) != len(m.X) || len(stream) != len(m.X) || len(m.Triangles) == 0 {
		return fmt.Errorf("the mesh has %d x, %d y, %d values of the streamfunction and %d triangles: it needs one of each for every node, and a triangle",
			len(m.X), len(m.Y), len(stream), len(m.Triangles))
	}
	if i := max(firstNonFinite(m.X), firstNonFinite(m.Y), firstNonFinite(stream)); i >= 0 {
		return fmt.Errorf("node %d is at (%g, %g) with streamfunction %g: all three must be finite", i, m.X[i], m.Y[i], stream[i])
	}
	for t, nodes := range m.Triangles {
		if min(nodes[0], nodes[1], nodes[2]) < 0 || max(nodes[0], nodes[1], nodes[2]) >= len(m.X) {
			return fmt.Errorf("triangle %d is %v, but nodes count from 0 to %d", t, nodes, len(m.X)-1)
		}
		if m.signedArea(nodes) == 0 {
			return fmt.Errorf("triangle %d, %v, has no area: remove it", t, nodes)
		}
	}
	return nil
}

// check refuses loose nodes, and a flow through the boundary. An edge on the
// boundary is used in one direction only.
func (d *dualMesh) check(stream []float64, used map[[2]int]bool) error {
	largest := 0.0
	for i, area := range d.area {
		if area == 0 {
			return fmt.Errorf("node %d is in no triangle: remove it", i)
		}
		largest = max(largest, math.Abs(stream[i]))
	}
	for e, i := range d.from {
		j := d.to[e]
		if used[[2]int{i, j}] != used[[2]int{j, i}] && math.Abs(stream[i]-stream[j]) > 1e-6*largest {
			return fmt.Errorf("the flow crosses the boundary between nodes %d and %d, where the streamfunction is %g and %g: make it uniform along the boundary",
				i, j, stream[i], stream[j])
		}
	}
	return nil
}
