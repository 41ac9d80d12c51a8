package latent_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/emulators"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/latent"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// waves returns states on a ring that vary in four independent ways, about a mean of 10.
func waves(seed uint64, count, n int) *fields.State {
	rng := rand.New(rand.NewPCG(seed, 0))
	s := fields.NewState(must(fields.NewLayout(fields.Field{Name: "u", Axes: []fields.Axis{fields.Ring("x", n)}})), nil, count)
	for u := range slices.Chunk(s.Data, n) {
		for k := 1.0; k <= 2; k++ {
			a, b := rng.NormFloat64()/k, rng.NormFloat64()/k
			for i := range u {
				sin, cos := math.Sincos(2 * math.Pi * k * float64(i) / float64(n))
				u[i] += 5 + a*sin + b*cos
			}
		}
	}
	return s
}

// roundTrip returns the latent vectors of the states, and the RMSE of decoding them.
func roundTrip(m *latent.Space, s *fields.State) (*mat.Dense, float64) {
	x := graph.Input("x", s.Layout.Size())
	p := must(graph.Compile([]graph.Value{x}, []graph.Value{m.Encode(x), m.Decode(m.Encode(x))}, graph.Options{Batch: s.Members}))
	z, decoded := make([]float64, s.Members*m.LatentSize()), make([]float64, len(s.Data))
	if err := p.Run([][]float64{s.Data}, [][]float64{z, decoded}); err != nil {
		panic(err)
	}
	return mat.NewDense(s.Members, m.LatentSize(), z), floats.Distance(decoded, s.Data, 2) / math.Sqrt(float64(len(decoded)))
}

func TestEOFMatchesPrincipalComponents(t *testing.T) {
	for _, count := range []int{9, 40} { // fewer and more states than variables
		data := waves(1, count, 16)
		var pc stat.PC
		pc.PrincipalComponents(data.Matrix(), nil)
		leftOut := math.Sqrt(floats.Sum(pc.VarsTo(nil)[3:]) * float64(count-1) / float64(len(data.Data)))

		path := filepath.Join(t.TempDir(), "eof.safetensors")
		require.NoError(t, must(latent.EOF(data, 3)).Weights().Save(path))
		z, rmse := roundTrip(must(latent.Load(path)), data)
		var covariance mat.SymDense
		stat.CovarianceMatrix(&covariance, z, nil)
		assert.InDelta(t, leftOut, rmse, 1e-10, "%d states", count)
		assert.True(t, mat.EqualApprox(&covariance, mat.NewDiagDense(3, []float64{1, 1, 1}), 1e-10), "%d states: the latent covariance is %v", count, mat.Formatted(&covariance))
	}
}

func TestVAEReconstructsUnseenStatesFromAStandardNormalSpace(t *testing.T) {
	for _, vae := range []latent.VAE{{Latent: 4, Width: 8, Layers: 2, Kernel: 4, Groups: 1}, {Latent: 4, Width: 24, Layers: 1, Dense: true}} {
		path := filepath.Join(t.TempDir(), "vae.safetensors")
		must(vae.Train(t.Context(), waves(1, 500, 16), emulators.Training{Steps: 700, Rate: 0.02, Output: path, ValidateEvery: 350}))
		z, rmse := roundTrip(must(latent.Load(path)), waves(2, 200, 16))
		// The states have an s.d. of 1.1.
		assert.LessOrEqual(t, rmse, 0.2, vae)
		mean, sd := stat.MeanStdDev(z.RawMatrix().Data, nil)
		assert.InDelta(t, 0, mean, 0.2, vae)
		assert.InDelta(t, 1, sd, 0.25, vae)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	data, gappy := waves(1, 20, 12), waves(1, 20, 12)
	gappy.Data[14] = math.NaN()
	failure := func(_ *latent.Space, err error) error { return err }
	for text, err := range map[string]error{
		"at most 12 EOFs":        failure(latent.EOF(data, 13)),
		"only 4 independent":     failure(latent.EOF(data, 5)),
		"u[2] is NaN in state 1": failure(latent.EOF(gappy, 2)),
		"halved 3 times":         failure(latent.VAE{Kernel: 2}.Train(t.Context(), data, emulators.Training{})),
		"3 equal groups":         failure(latent.VAE{Groups: 3}.Train(t.Context(), data, emulators.Training{})),
		`architecture "fno"`:     failure(latent.New(&emulators.Weights{Architecture: "fno"})),
		"states of 12 values":    must(latent.EOF(data, 2)).Encode(graph.Input("x", 5)).Err(),
	} {
		assert.ErrorContains(t, err, text)
	}
}
