package latent

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/emulators"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/dense"
)

const eofName = "eof"

// basis is a linear space. Its tensors are orthonormal patterns [modes, size] and the s.d. of each.
type basis struct {
	Latent int `json:"latent"`
	// Explained is the share of the standardised variance that the patterns hold.
	Explained float64 `json:"explained"`
}

// EOF returns the leading empirical orthogonal functions (principal components) of every time and
// member of data. Each field is first divided by its own s.d., so that units do not matter. The
// coefficients are scaled to unit variance: [Prior] then stands for the truncated sample covariance.
func EOF(data *fields.State, modes int) (*Space, error) {
	if err := data.Check(); err != nil {
		return nil, err
	}
	size := data.Layout.Size()
	count := len(data.Data) / size
	if most := min(count-1, size); modes < 1 || modes > most {
		return nil, fmt.Errorf("%d states of %d values have at most %d EOFs, but the latent size is %d", count, size, max(most, 0), modes)
	}
	if i := slices.IndexFunc(data.Data, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }); i >= 0 {
		return nil, fmt.Errorf("the training data have a gap: %s is %g in state %d; fill it, or use a stretch without gaps",
			data.Layout.Label(i%size), data.Data[i], i/size)
	}
	x, mean, scale := anomalies(data)
	patterns, sigmas, err := leadingPatterns(x, modes)
	if err != nil {
		return nil, err
	}
	total := floats.Dot(x.RawMatrix().Data, x.RawMatrix().Data)
	settings, err := json.Marshal(basis{modes, floats.Dot(sigmas, sigmas) / total})
	if err != nil {
		return nil, err
	}
	vector := func(v []float64) emulators.Tensor { return emulators.Tensor{Shape: []int{len(v)}, Data: v} }
	return New(&emulators.Weights{Architecture: eofName, Settings: settings, Layout: data.Layout, Tensors: map[string]emulators.Tensor{
		"state.mean": vector(mean), "state.scale": vector(scale), "sigmas": vector(sigmas),
		"patterns": {Shape: []int{modes, size}, Data: patterns.RawMatrix().Data},
	}})
}

// anomalies returns x such that xᵀx is the sample covariance of the standardised states.
func anomalies(data *fields.State) (x *mat.Dense, mean, scale []float64) {
	x = mat.DenseCopyOf(data.Matrix())
	count, size := x.Dims()
	mean, scale = make([]float64, size), make([]float64, size)
	for i := range count {
		floats.Add(mean, x.RawRowView(i))
	}
	floats.Scale(1/float64(count), mean)
	for i := range count {
		floats.Sub(x.RawRowView(i), mean)
		floats.Scale(1/math.Sqrt(float64(count-1)), x.RawRowView(i))
	}
	for _, name := range data.Layout.Names() {
		start, end := data.Layout.Range(name)
		sigma := mat.Norm(x.Slice(0, count, start, end), 2) / math.Sqrt(float64(end-start))
		if sigma <= 1e-12*floats.Norm(mean[start:end], math.Inf(1)) { // constant but for rounding
			sigma = 1
		}
		for j := start; j < end; j++ {
			scale[j] = sigma
		}
	}
	for i := range count {
		floats.Div(x.RawRowView(i), scale)
	}
	return x, mean, scale
}

// leadingPatterns returns right singular vectors and values of x, from the smaller of xᵀx and xxᵀ.
func leadingPatterns(x *mat.Dense, modes int) (*mat.Dense, []float64, error) {
	count, size := x.Dims()
	n, left, right := size, blas.Trans, blas.NoTrans
	if count < size {
		n, left, right = count, right, left
	}
	gram := mat.NewDense(n, n, nil)
	dense.Gemm(left, right, 1, x.RawMatrix(), x.RawMatrix(), 0, gram.RawMatrix())
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, gram.RawMatrix().Data), true) {
		return nil, nil, errors.New("the eigenvectors of the sample covariance did not converge")
	}
	eigen.VectorsTo(gram)
	variances, sigmas, patterns := eigen.Values(nil), make([]float64, modes), mat.NewDense(modes, n, nil)
	for k := range modes {
		if variances[n-1-k] <= 1e-12*variances[n-1] {
			return nil, nil, fmt.Errorf("the data vary in only %d independent ways, but the latent size is %d", k, modes)
		}
		sigmas[k] = math.Sqrt(variances[n-1-k])
		mat.Col(patterns.RawRowView(k), n-1-k, gram)
	}
	if count < size {
		weights := patterns
		patterns = mat.NewDense(modes, size, nil)
		dense.Gemm(blas.NoTrans, blas.NoTrans, 1, weights.RawMatrix(), x.RawMatrix(), 0, patterns.RawMatrix())
		for k, sigma := range sigmas {
			floats.Scale(1/sigma, patterns.RawRowView(k))
		}
	}
	return patterns, sigmas, nil
}

func (b basis) latentSize() int { return b.Latent }

func (b basis) tensors(l *emulators.Layers, size int) (patterns, sigmas graph.Value) {
	return l.Parameter("patterns", 0, 0, b.Latent, size), l.Parameter("sigmas", 0, 0, b.Latent)
}

func (b basis) encode(l *emulators.Layers, x graph.Value) graph.Value {
	if x.Err() != nil {
		return x
	}
	patterns, sigmas := b.tensors(l, x.Shape()[1])
	return x.MatMul(patterns.Transpose(1, 0)).Div(sigmas)
}

func (b basis) decode(l *emulators.Layers, z graph.Value, size int) graph.Value {
	patterns, sigmas := b.tensors(l, size)
	return z.Mul(sigmas).MatMul(patterns)
}
