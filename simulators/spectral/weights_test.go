package spectral

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/reckon-da/reckon/graph"
)

// phiByQuadrature is the integral of exp((1−s)z) sᵏ⁻¹/(k−1)! over [0, 1], which never cancels.
func phiByQuadrature(k int, z complex128) complex128 {
	part := func(of func(complex128) float64) float64 {
		return quad.Fixed(func(s float64) float64 {
			return of(cmplx.Exp(complex(1-s, 0)*z)) * math.Pow(s, float64(k-1)) / math.Gamma(float64(k))
		}, 0, 1, 60, nil, 0)
	}
	return complex(part(func(c complex128) float64 { return real(c) }), part(func(c complex128) float64 { return imag(c) }))
}

func TestWeightsAndTheirDerivativesAreSafeNearZero(t *testing.T) {
	re, im := graph.Input("re"), graph.Input("im")
	for _, z := range []factor{{re: re}, {re, im}} {
		for k, phi := range phis(z) {
			if !phi.im.Defined() {
				phi.im = graph.Scalar(0)
			}
			program := must(graph.Compile([]graph.Value{re, im}, []graph.Value{phi.re, phi.im, graph.Grad(phi.re, re)[0]}, graph.Options{}))
			for _, at := range []complex128{0, 1e-200, -1e-9, 1e-5i, 0.3 - 0.4i, 0.999, -0.9999, -1, 1i, -1.001, 2 + 1i, 20i, -30} {
				if !z.im.Defined() {
					at = complex(real(at), 0)
				}
				out := [][]float64{{0}, {0}, {0}}
				require.NoError(t, program.Run([][]float64{{real(at)}, {imag(at)}}, out))
				want := phiByQuadrature(k+1, at)
				slope := real(want - complex(float64(k+1), 0)*phiByQuadrature(k+2, at))
				assert.Less(t, cmplx.Abs(complex(out[0][0], out[1][0])-want), 1e-14, "φ%d(%v)", k+1, at)
				assert.Less(t, math.Abs(out[2][0]-slope), 1e-14, "the slope of φ%d(%v)", k+1, at)
			}
		}
	}
}
