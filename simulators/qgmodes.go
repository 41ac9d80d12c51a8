package simulators

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/graph"
)

type layerMatrix [qgLayers][qgLayers]float64

// stretchingMatrix is A, which couples each layer to those above and below.
func stretchingMatrix() (a layerMatrix) {
	for upper, gravity := range qgGravity {
		for _, pair := range [][2]int{{upper, upper + 1}, {upper + 1, upper}} {
			coupling := 1 / (gravity * qgThickness[pair[0]])
			a[pair[0]][pair[0]] += coupling
			a[pair[0]][pair[1]] -= coupling
		}
	}
	return a
}

// mixLayers multiplies each column of water by scale·matrix.
func mixLayers(matrix layerMatrix, scale float64, v layered) (mixed layered) {
	for i, row := range matrix {
		for j, weight := range row {
			if weight == 0 {
				continue
			}
			term := v[j].MulConst(scale * weight)
			if mixed[i].Defined() {
				term = mixed[i].Add(term)
			}
			mixed[i] = term
		}
	}
	return mixed
}

// verticalModes recovers pressure from potential vorticity. In the eigenvectors
// of A that is one Helmholtz problem for each mode, the barotropic one first.
type verticalModes struct {
	nx, ny            int
	toModes, toLayers layerMatrix
	screening         [qgLayers]float64 // Δ²f₀²λ
	// wallMode solves a baroclinic mode's equation with no source and uniform
	// walls. Its sum over all nodes is 1.
	wallMode layered
}

func newVerticalModes(b basin) (*verticalModes, error) {
	// Weighting by the root of the thickness makes A symmetric.
	a, symmetric := stretchingMatrix(), mat.NewSymDense(qgLayers, nil)
	for i := range qgLayers {
		for j := i; j < qgLayers; j++ {
			symmetric.SetSym(i, j, a[i][j]*math.Sqrt(qgThickness[i]/qgThickness[j]))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(symmetric, true) {
		return nil, errors.New("model qg: the vertical modes did not converge")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	m := &verticalModes{nx: b.nx, ny: b.ny}
	for mode, eigenvalue := range eigen.Values(nil) {
		for k, thickness := range qgThickness {
			m.toModes[mode][k] = vectors.At(k, mode) * math.Sqrt(thickness)
			m.toLayers[k][mode] = vectors.At(k, mode) / math.Sqrt(thickness)
		}
		if mode == 0 {
			continue
		}
		m.screening[mode] = eigenvalue * qgCoriolis * qgCoriolis * b.spacing * b.spacing
		source := graph.Full(m.screening[mode]*m.transformScale(), b.nx-2, b.ny-2)
		shape, _ := m.solve(mode, source)
		shape = shape.AddConst(1)
		values, ok := shape.Div(shape.Sum()).Constant()
		if !ok {
			return nil, errors.Join(errors.New("model qg: the wall modes could not be computed"), shape.Err())
		}
		m.wallMode[mode] = graph.Const(values, b.nx, b.ny)
	}
	return m, nil
}

// transformScale undoes the gain of two sine transforms along y.
func (m *verticalModes) transformScale() float64 { return 2 / float64(m.ny-1) }

// solve inverts Δ²∇² − screening with zero walls, for a source at the inner
// nodes that carries transformScale. A sine transform along y leaves one
// tridiagonal system along x for each wavenumber. The solution's sum over all
// nodes comes from its spectrum, so it does not wait for the last transform.
func (m *verticalModes) solve(mode int, source graph.Value) (solution, sum graph.Value) {
	diagonal := tabulate(m.ny-2, func(j int) float64 {
		sine := math.Sin(math.Pi * float64(j+1) / float64(2*(m.ny-1)))
		return -2 - 4*sine*sine - m.screening[mode]
	})
	one := graph.Scalar(1)
	spectrum := graph.SolveTridiagonal(0, one, graph.Const(diagonal, 1, m.ny-2), one, source.SineTransform(1))
	sums := graph.Full(1, m.ny-2).SineTransform(0)
	return spectrum.SineTransform(1).Pad(0, 1, 1).Pad(1, 1, 1), spectrum.Mul(sums).Sum()
}

// invert returns the change of pressure, at every node, that a tendency of
// potential vorticity brings in a time dt.
func (m *verticalModes) invert(tendency layered, dt graph.Value) layered {
	var change layered
	for mode, source := range mixLayers(m.toModes, m.transformScale(), tendency) {
		solution, sum := m.solve(mode, source.Mul(dt))
		if mode > 0 { // the walls rise or fall so that no layer changes its volume
			solution = solution.Sub(m.wallMode[mode].Mul(sum))
		}
		change[mode] = solution
	}
	return mixLayers(m.toLayers, 1, change)
}
