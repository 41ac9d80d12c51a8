package simulators_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/simulators"
)

// squareMesh cuts the unit square into n² pairs of triangles, wound both ways,
// and returns the area that belongs to each node.
func squareMesh(n int) (mesh simulators.Mesh, areas []float64) {
	for i := range (n + 1) * (n + 1) {
		mesh.X, mesh.Y = append(mesh.X, float64(i%(n+1))/float64(n)), append(mesh.Y, float64(i/(n+1))/float64(n))
		if i%(n+1) < n && i/(n+1) < n {
			mesh.Triangles = append(mesh.Triangles, [3]int{i, i + 1, i + n + 2}, [3]int{i, i + n + 1, i + n + 2})
		}
	}
	areas = make([]float64, len(mesh.X))
	for _, triangle := range mesh.Triangles {
		for _, node := range triangle {
			areas[node] += 1 / float64(6*n*n)
		}
	}
	return mesh, areas
}

func TestMeshTracerConservesMassAndVariance(t *testing.T) {
	mesh, areas := squareMesh(8)
	stream := make([]float64, len(areas))
	for i := range stream {
		stream[i] = 0.2 * math.Sin(math.Pi*mesh.X[i]) * math.Sin(2*math.Pi*mesh.Y[i])
	}
	m := modelOf(t, simulators.MeshTracer{Mesh: mesh, Streamfunction: stream, Dt: 0.005})
	start := startOf(m, 1)
	mixed := endOf(t, m, start, stepsOf(100))
	assert.InDelta(t, floats.Dot(start, areas), floats.Dot(mixed, areas), 1e-13, "the amount")
	require.NoError(t, m.SetParameter("diffusivity", 0))
	stirred := endOf(t, m, start, stepsOf(100))
	square := func(c []float64) float64 { return floats.Dot(floats.MulTo(make([]float64, len(c)), c, c), areas) }
	assert.InEpsilon(t, square(start), square(stirred), 1e-7)
	assert.Less(t, square(mixed), square(stirred))
	assert.GreaterOrEqual(t, maxGap(start, stirred), 0.3)
}

// In a disc that turns anticlockwise as a solid, J₁(kr) cos θ turns and decays.
func TestMeshTracerConvergesInSpace(t *testing.T) {
	const k, diffusivity, duration = 1.8411837813406593, 0.02, 1.0 // J₁'(k) = 0
	errorWith := func(rings int) float64 {
		at := modelOf(t, simulators.MeshTracer{Rings: rings}).Fields.Fields()[0].Positions
		var stream, start, want []float64
		for i, x := range at[0].Values {
			y := at[1].Values[i]
			r, angle := math.Hypot(x, y), math.Atan2(y, x)
			stream, start = append(stream, r*r/2), append(start, math.J1(k*r)*math.Cos(angle))
			want = append(want, math.J1(k*r)*math.Cos(angle-duration)*math.Exp(-diffusivity*k*k*duration))
		}
		m := modelOf(t, simulators.MeshTracer{Rings: rings, Streamfunction: stream, Diffusivity: diffusivity})
		return floats.Distance(endOf(t, m, start, stepsOf(50)), want, 2) / floats.Norm(want, 2)
	}
	coarse, fine := errorWith(6), errorWith(12)
	assert.LessOrEqual(t, fine, 0.01)
	assert.Greater(t, math.Log2(coarse/fine), 1.7, "the order")
}

func TestBadMeshesAreNamed(t *testing.T) {
	for word, spoil := range map[string]func(*simulators.MeshTracer){
		"count from 0":         func(s *simulators.MeshTracer) { s.Mesh.Triangles[1][0] = 9 },
		"has no area":          func(s *simulators.MeshTracer) { s.Mesh.Triangles[1] = [3]int{0, 1, 2} },
		"overlaps":             func(s *simulators.MeshTracer) { s.Mesh.Triangles[1] = s.Mesh.Triangles[0] },
		"is in no triangle":    func(s *simulators.MeshTracer) { s.Mesh.Triangles = s.Mesh.Triangles[:2] },
		"must be finite":       func(s *simulators.MeshTracer) { s.Mesh.X[4] = math.NaN() },
		"crosses the boundary": func(s *simulators.MeshTracer) { s.Streamfunction = s.Mesh.X },
		"one of each":          func(s *simulators.MeshTracer) { s.Streamfunction = []float64{1} },
	} {
		var settings simulators.MeshTracer
		settings.Mesh, _ = squareMesh(2)
		spoil(&settings)
		_, err := settings.Model()
		assert.ErrorContains(t, err, word)
	}
}
