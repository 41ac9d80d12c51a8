package spectral

import (
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// Grid is a periodic line, with the axis x, or a periodic square, with the axes (y, x).
// Its spectra are those of [graph.Value.RFFT].
type Grid struct {
	dimensions, n int
	length        float64
	k             []graph.Value // wavenumbers along x, then y
	kept          graph.Value   // 1 for the modes that dealiasing keeps
}

// The bounds on a grid's size. The smallest keeps one wave after dealiasing.
const (
	fewestPoints = 6
	mostPoints   = 1 << 26
)

// NewGrid returns a grid of one or two dimensions, with n points over the given length in each.
func NewGrid(dimensions, n int, length float64) (*Grid, error) {
	switch points := math.Pow(float64(n), float64(dimensions)); {
	case dimensions != 1 && dimensions != 2:
		return nil, fmt.Errorf("dimensions must be 1 or 2, not %d", dimensions)
	case n < fewestPoints:
		return nil, fmt.Errorf("n must be at least %d, not %d", fewestPoints, n)
	case points > mostPoints:
		return nil, fmt.Errorf("one state of %.3g values needs %.3g GB, and the limit is %d values: use a smaller n", points, points*8/1e9, mostPoints)
	case !(length > 0) || math.IsInf(length, 0):
		return nil, fmt.Errorf("length must be positive and finite, not %g", length)
	}
	g := &Grid{dimensions: dimensions, n: n, length: length, kept: graph.Scalar(1)}
	for _, shape := range [][]int{{n/2 + 1}, {n, 1}}[:dimensions] {
		k, kept := make([]float64, shape[0]), make([]float64, shape[0])
		for i := range k {
			mode := i
			if 2*i > n {
				mode -= n
			}
			k[i] = g.wavenumber(mode)
			if max(mode, -mode) <= g.highestMode() {
				kept[i] = 1
			}
		}
		g.k, g.kept = append(g.k, graph.Const(k, shape...)), g.kept.Mul(graph.Const(kept, shape...))
	}
	return g, nil
}

func (g *Grid) wavenumber(mode int) float64 { return 2 * math.Pi * float64(mode) / g.length }

// highestMode is the last that dealiasing keeps: one short of 2/3 of the Nyquist mode, as in Exponax.
func (g *Grid) highestMode() int { return 2*(g.n/2)/3 - 1 }

// Axes returns the axes of a field on the grid. Coordinates start at zero.
func (g *Grid) Axes() []fields.Axis {
	return []fields.Axis{fields.Periodic("y", g.n, g.length), fields.Periodic("x", g.n, g.length)}[2-g.dimensions:]
}

// Forward returns the spectrum of a field.
func (g *Grid) Forward(u graph.Value) graph.Complex { return u.RFFT(g.dimensions) }

// Inverse returns the field of a spectrum.
func (g *Grid) Inverse(u graph.Complex) graph.Value {
	return u.IRFFT(slices.Repeat([]int{g.n}, g.dimensions)...)
}

// Wavenumbers returns the angular wavenumbers along x and, on a square, along y.
// They broadcast against a spectrum, and a derivative is u.MulI().Scale(k).
func (g *Grid) Wavenumbers() []graph.Value { return slices.Clone(g.k) }

// Laplacian returns −|k|², by which ∇² multiplies each mode.
func (g *Grid) Laplacian() graph.Value {
	sum := graph.Scalar(0)
	for _, k := range g.k {
		sum = sum.Sub(k.Square())
	}
	return sum
}

// Dealias applies the 2/3 rule. Use it on the factors of a product and on the result.
func (g *Grid) Dealias(u graph.Complex) graph.Complex { return u.Scale(g.kept) }

// field returns the dealiased field of a spectrum times a real factor. Folding the
// factor into the mask leaves one multiplication at run time.
func (g *Grid) field(u graph.Complex, by graph.Value) graph.Value {
	return g.Inverse(u.Scale(g.kept.Mul(by)))
}

// spectrum returns the dealiased spectrum of a field, times a real factor.
func (g *Grid) spectrum(u, by graph.Value) graph.Complex { return g.Forward(u).Scale(g.kept.Mul(by)) }

// convection returns the spectrum of −c u uₓ, in the form −c (u²/2)ₓ.
func (g *Grid) convection(u graph.Complex, c graph.Value) graph.Complex {
	return g.spectrum(g.Inverse(g.Dealias(u)).Square(), g.k[0].Mul(c).MulConst(-0.5)).MulI()
}
