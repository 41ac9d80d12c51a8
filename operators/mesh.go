package operators

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/kdtree"

	"github.com/reckon-da/reckon/fields"
)

// mesh interpolates between scattered nodes by moving least squares, which needs
// no connectivity.
type mesh struct {
	positions           []fields.Axis
	longitude, latitude int // among positions, or -1
	tree                *kdtree.Tree
	nodeOf              map[*float64]int // from a tree point's storage
}

func newMesh(positions []fields.Axis) *mesh {
	m := &mesh{
		positions: positions,
		longitude: slices.IndexFunc(positions, fields.Axis.IsLongitude),
		latitude:  slices.IndexFunc(positions, fields.Axis.IsLatitude),
		nodeOf:    map[*float64]int{},
	}
	points := make(kdtree.Points, len(positions[0].Values))
	for i := range points {
		points[i] = m.embed(m.position(i))
		m.nodeOf[&points[i][0]] = i
	}
	m.tree = kdtree.New(points, false)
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

const degree = math.Pi / 180

// embed maps a point into a space where straight lines measure nearness: periodic
// directions become circles, and longitude and latitude a sphere.
func (m *mesh) embed(p []float64) kdtree.Point {
	var e kdtree.Point
	for d, axis := range m.positions {
		switch {
		case m.spherical() && d == m.longitude:
			radius := math.Cos(p[m.latitude]*degree) / degree
			e = append(e, radius*math.Cos(p[d]*degree), radius*math.Sin(p[d]*degree))
		case m.spherical() && d == m.latitude:
			e = append(e, math.Sin(p[d]*degree)/degree)
		case axis.Period > 0:
			radius := axis.Period / (2 * math.Pi)
			e = append(e, radius*math.Cos(p[d]/radius), radius*math.Sin(p[d]/radius))
		default:
			e = append(e, p[d])
		}
	}
	return e
}

// offset returns where a node lies from p: the short way round, or in the plane
// that touches the sphere at p.
func (m *mesh) offset(p []float64, node int) []float64 {
	q := m.position(node)
	offset := floats.SubTo(make([]float64, len(p)), q, p)
	for d, axis := range m.positions {
		if axis.Period > 0 {
			offset[d] = math.Remainder(offset[d], axis.Period)
		}
	}
	if m.spherical() {
		east, from, to := offset[m.longitude]*degree, p[m.latitude]*degree, q[m.latitude]*degree
		offset[m.longitude] = math.Cos(to) * math.Sin(east) / degree
		offset[m.latitude] = (math.Cos(from)*math.Sin(to) - math.Sin(from)*math.Cos(to)*math.Cos(east)) / degree
	}
	return offset
}

// nearest returns nodes with their squared distances as weights, nearest first.
// It includes every node that ties with the last, since the tree's shape is random.
func (m *mesh) nearest(p []float64, count int) []node {
	query, closest := m.embed(p), kdtree.NewNKeeper(min(count, m.tree.Len()))
	m.tree.NearestSet(closest, query)
	within := kdtree.NewDistKeeper(closest.Heap[len(closest.Heap)-1].Dist*(1+1e-9) + math.SmallestNonzeroFloat64)
	m.tree.NearestSet(within, query)
	var nodes []node
	for _, found := range within.Heap {
		if point, ok := found.Comparable.(kdtree.Point); ok {
			nodes = append(nodes, node{m.nodeOf[&point[0]], found.Dist})
		}
	}
	slices.SortFunc(nodes, func(a, b node) int { return cmp.Or(cmp.Compare(a.weight, b.weight), a.index-b.index) })
	return nodes
}

// maxAmplification bounds the sum of the weights' magnitudes, which is near 1
// inside a mesh and grows with the distance outside it.
const maxAmplification = 2.5

func (m *mesh) locate(p []float64) ([]node, error) {
	// More nodes are needed where the nearest lie in a line, as on a stretched mesh.
	for count := 2 * (len(p) + 1); count < 100; count *= 2 {
		if nodes := m.nearest(p, count); m.fit(p, nodes) {
			return nodes, nil
		}
	}
	return nil, errors.New("is outside the mesh")
}

// fit replaces the nodes' squared distances with the weights that give the value
// at p of a plane fitted to them, and reports whether those are usable.
func (m *mesh) fit(p []float64, nodes []node) bool {
	nearest, farthest := nodes[0].weight, nodes[len(nodes)-1].weight
	if nearest <= 1e-12*farthest {
		for k := range nodes {
			nodes[k].weight = 0
		}
		nodes[0].weight = 1
		return true
	}
	// The weights are the least-norm solution, scaled by distance, of the
	// conditions that they sum to 1 and have their centroid at p.
	conditions, target := mat.NewDense(len(p)+1, len(nodes), nil), mat.NewVecDense(len(p)+1, nil)
	target.SetVec(0, 1)
	for k := range nodes {
		closeness := math.Sqrt(nearest / nodes[k].weight)
		column := append([]float64{1}, m.offset(p, nodes[k].index)...)
		floats.Scale(1/math.Sqrt(farthest), column[1:])
		floats.Scale(closeness, column)
		conditions.SetCol(k, column)
		nodes[k].weight = closeness
	}
	var solution mat.VecDense
	if len(nodes) <= len(p) || solution.SolveVec(conditions, target) != nil {
		return false
	}
	amplification := 0.0
	for k := range nodes {
		nodes[k].weight *= solution.AtVec(k)
		amplification += math.Abs(nodes[k].weight)
	}
	return amplification <= maxAmplification
}
