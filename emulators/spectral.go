package emulators

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/graph"
)

// SpectralConv mixes the channels of each low Fourier mode of a 1-D or 2-D grid, and drops the other modes.
// It keeps wavenumbers 0 to modes-1 of the last axis and -modes to modes-1 of the first of two, or all that
// the grid has. Its parameter is name.weight [wavenumbers..., in, 2, outputs], with the real parts first and
// the wavenumbers in the order of an FFT.
//
// The truncated transforms are matrix products, which need no transposes and compute no unused mode.
func (l *Layers) SpectralConv(name string, x graph.Value, outputs, modes int) graph.Value {
	if x = needGrid(name, x); x.Err() != nil {
		return x
	}
	if x.Rank() > 4 || modes < 1 {
		return graph.Errorf("layer %s has %d space axes and %d modes, but needs one or two axes and at least one mode", name, x.Rank()-2, modes)
	}
	batch, in, space := x.Shape()[0], channels(x), spaceShape(x)
	width := space[len(space)-1]
	kept := []int{min(modes, width/2+1)}
	if len(space) == 2 {
		kept = []int{min(2*modes, space[0]), kept[0]}
	}
	weight := l.Parameter(name+".weight", 0, 0.5/math.Sqrt(float64(in)), slices.Concat(kept, []int{in, 2, outputs})...)
	if weight.Err() != nil {
		return weight
	}
	forward, inverse := realTransforms(width, kept[len(kept)-1])
	spectrum := forward.MatMul(x)
	if len(space) == 1 {
		return inverse.MatMul(mixModes(spectrum, weight, batch, in, outputs).Reshape(batch, -1, outputs))
	}
	height := space[0]
	across := complexTransform(height, kept[0])
	spectrum = across.MatMul(spectrum.Reshape(batch, 2*height, -1))
	spectrum = mixModes(spectrum, weight, batch, in, outputs).Reshape(batch, 2*kept[0], -1)
	return inverse.MatMul(across.Transpose(1, 0).MatMul(spectrum).Reshape(batch, height, -1, outputs))
}

// mixModes multiplies [batch, 2, modes, in] by complex weights, giving [batch, 2, modes, outputs].
// One real product for each mode holds all four products of real and imaginary parts.
func mixModes(spectrum, weight graph.Value, batch, in, outputs int) graph.Value {
	parts := spectrum.Reshape(2*batch, -1, in).Transpose(1, 0, 2).MatMul(weight.Reshape(-1, in, 2*outputs))
	parts = parts.Reshape(-1, batch, 4, outputs).Transpose(1, 2, 0, 3)
	return graph.Stack(1, parts.Index(1, 0).Sub(parts.Index(1, 3)), parts.Index(1, 1).Add(parts.Index(1, 2)))
}

// realTransforms returns the truncated real DFT [(part, wavenumber), point] and its inverse.
func realTransforms(n, modes int) (forward, inverse graph.Value) {
	f, g := mat.NewDense(2*modes, n, nil), mat.NewDense(n, 2*modes, nil)
	for k := range modes {
		copies := 2.0 // a mode stands for its conjugate too
		if k == 0 || 2*k == n {
			copies = 1
		}
		for j := range n {
			re, im := twiddle(k*j, n)
			f.Set(k, j, re)
			f.Set(modes+k, j, im)
			g.Set(j, k, copies*re)
			g.Set(j, modes+k, copies*im)
		}
	}
	return constant(f), constant(g)
}

// complexTransform returns the truncated DFT [(part, wavenumber), (point, part)], whose transpose is its inverse.
func complexTransform(n, kept int) graph.Value {
	f := mat.NewDense(2*kept, 2*n, nil)
	for i := range kept {
		k := i
		if i >= kept/2 {
			k += n - kept
		}
		for j := range n {
			re, im := twiddle(k*j, n)
			f.Set(i, 2*j, re)
			f.Set(i, 2*j+1, -im)
			f.Set(kept+i, 2*j, im)
			f.Set(kept+i, 2*j+1, re)
		}
	}
	return constant(f)
}

// twiddle is an entry of the unitary DFT.
func twiddle(turns, n int) (re, im float64) {
	sin, cos := math.Sincos(-2 * math.Pi * float64(turns%n) / float64(n))
	return cos / math.Sqrt(float64(n)), sin / math.Sqrt(float64(n))
}

func constant(m *mat.Dense) graph.Value {
	raw := m.RawMatrix()
	return graph.Const(raw.Data, raw.Rows, raw.Cols)
}
