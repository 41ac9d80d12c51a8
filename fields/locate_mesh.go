package fields

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/fields/internal/nearby"
)

// mesh interpolates between scattered nodes by moving least squares, which needs no connectivity.
type mesh struct {
	positions           []Axis
	longitude, latitude int // among positions, or -1
	tree                func() *nearby.Tree
}

func newMesh(positions []Axis) *mesh {
	m := &mesh{
		positions: positions,
		longitude: slices.IndexFunc(positions, Axis.IsLongitude),
		latitude:  slices.IndexFunc(positions, Axis.IsLatitude),
	}
	// A file that could name points may turn out to give indices, and then needs no tree.
	m.tree = sync.OnceValue(func() *nearby.Tree {
		points := make([][]float64, len(positions[0].Values))
		for i := range points {
			points[i] = m.embed(m.position(i))
		}
		return nearby.New(points)
	})
	return m
}

func (m *mesh) dimensions() int { return len(m.positions) }

func (m *mesh) spherical() bool { return m.longitude >= 0 && m.latitude >= 0 }

func (m *mesh) position(node int) []float64 {
	p := make([]float64, len(m.positions))
	for d, axis := range m.positions {
		p[d] = axis.Values[node]
	}
	return p
}

func (m *mesh) period(d int) float64 {
	if m.positions[d].Period == 0 && d == m.longitude {
		return 360
	}
	return m.positions[d].Period
}

const degree = math.Pi / 180

// embed maps a point into a space where straight lines measure nearness: periodic
// directions become circles, and longitude and latitude a sphere.
func (m *mesh) embed(p []float64) (e []float64) {
	for d := range m.positions {
		switch {
		case m.spherical() && d == m.longitude:
			radius := math.Cos(p[m.latitude]*degree) / degree
			e = append(e, radius*math.Cos(p[d]*degree), radius*math.Sin(p[d]*degree))
		case m.spherical() && d == m.latitude:
			e = append(e, math.Sin(p[d]*degree)/degree)
		case m.period(d) > 0:
			radius := m.period(d) / (2 * math.Pi)
			e = append(e, radius*math.Cos(p[d]/radius), radius*math.Sin(p[d]/radius))
		default:
			e = append(e, p[d])
		}
	}
	return e
}

// difference returns a node's coordinates less those of p, the short way round.
func (m *mesh) difference(p []float64, node int) []float64 {
	difference := m.position(node)
	for d := range difference {
		if difference[d] -= p[d]; m.period(d) > 0 {
			difference[d] = math.Remainder(difference[d], m.period(d))
		}
	}
	return difference
}

// offset returns where a node lies from p, on the sphere in the plane that touches it at p. It reports false for
// a node on the far half of the sphere, which that plane would show as near.
func (m *mesh) offset(p []float64, node int) (offset []float64, visible bool) {
	offset = m.difference(p, node)
	if !m.spherical() {
		return offset, true
	}
	east, from, to := offset[m.longitude]*degree, p[m.latitude]*degree, m.positions[m.latitude].Values[node]*degree
	offset[m.longitude] = math.Cos(to) * math.Sin(east) / degree
	offset[m.latitude] = (math.Cos(from)*math.Sin(to) - math.Sin(from)*math.Cos(to)*math.Cos(east)) / degree
	return offset, math.Sin(from)*math.Sin(to)+math.Cos(from)*math.Cos(to)*math.Cos(east) > 0
}

// mostNodes bounds the nodes that one point may depend on, but for ties.
const mostNodes = 100

func (m *mesh) locate(p []float64) (neighbours, error) {
	if m.spherical() && math.Abs(p[m.latitude]) > 90 {
		return neighbours{}, fmt.Errorf("%s = %g is %w, and beyond the pole", m.positions[m.latitude].Name, p[m.latitude], ErrOutside)
	}
	query, count := m.embed(p), 2*(len(p)+1)
	found := m.tree().Nearest(query, count)
	if len(found) == 0 { // too far away for its distance to be a number
		return neighbours{}, outsideMesh(p)
	}
	nearest, distance := found[0].Index, math.Sqrt(found[0].Squared)
	spacing := m.tree().Spacing(nearest)
	if m.isOn(p, nearest, distance, spacing) {
		return onNode(nearest, 0), nil
	}
	// More nodes are needed where the nearest lie in a line, as on a stretched mesh.
	for {
		if nodes := m.fit(p, found); nodes != nil {
			return neighbours{nodes, nearest, distance / spacing}, nil
		}
		if count *= 2; count >= mostNodes || len(found) == len(m.positions[0].Values) {
			break
		}
		found = m.tree().Nearest(query, count)
	}
	if distance <= spacing {
		return onNode(nearest, distance/spacing), nil
	}
	return neighbours{}, outsideMesh(p)
}

func outsideMesh(p []float64) error {
	return fmt.Errorf("the point %v is %w: no node of the mesh is near it", p, ErrOutside)
}

// isOn reports whether p is on a node. The spacing there is 0 if all the nodes are in one place.
func (m *mesh) isOn(p []float64, node int, distance, spacing float64) bool {
	if distance <= 1e-12*spacing { // as at a pole, whatever the longitude
		return true
	}
	for d, miss := range m.difference(p, node) {
		if !isRounding(p[d], miss, spacing) && (spacing > 0 || !isOnLoneNode(p[d], miss)) {
			return false
		}
	}
	return true
}

// maxAmplification bounds the sum of the weights' magnitudes, which is near 1
// inside a mesh and grows with the distance outside it.
const maxAmplification = 2.5

// fit returns the weights that give the value at p of a plane fitted to some nodes, or nil if those are not usable.
func (m *mesh) fit(p []float64, found []nearby.Point) []node {
	if len(found) <= len(p) {
		return nil
	}
	// The weights are the least-norm solution, scaled by distance, of the
	// conditions that they sum to 1 and have their centroid at p.
	nearest, farthest := found[0].Squared, found[len(found)-1].Squared
	conditions, target := mat.NewDense(len(p)+1, len(found), nil), mat.NewVecDense(len(p)+1, nil)
	target.SetVec(0, 1)
	nodes := make([]node, len(found))
	for k, point := range found {
		nodes[k].index = point.Index
		if offset, visible := m.offset(p, point.Index); visible {
			nodes[k].weight = math.Sqrt(nearest / point.Squared)
			column := append([]float64{1}, offset...)
			floats.Scale(1/math.Sqrt(farthest), column[1:])
			floats.Scale(nodes[k].weight, column)
			conditions.SetCol(k, column)
		}
	}
	var solution mat.VecDense
	if solution.SolveVec(conditions, target) != nil {
		return nil
	}
	amplification := 0.0
	for k := range nodes {
		nodes[k].weight *= solution.AtVec(k)
		amplification += math.Abs(nodes[k].weight)
	}
	if !(amplification <= maxAmplification) {
		return nil
	}
	return slices.DeleteFunc(nodes, func(n node) bool { return n.weight == 0 })
}
