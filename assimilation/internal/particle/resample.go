package particle

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
)

// Parents returns, in order, the particle that each of an equally weighted set
// copies under systematic resampling with an offset from 0 to 1.
func Parents(weights []float64, offset float64) []int {
	parents := make([]int, len(weights))
	parent, passed := 0, weights[0]
	for i := range parents {
		for passed <= (float64(i)+offset)/float64(len(weights)) && parent < len(weights)-1 {
			parent++
			passed += weights[parent]
		}
		parents[i] = parent
	}
	return parents
}

// resample copies particles in proportion to their weights, and jitters those that then have twins.
func (f *Filter) resample(index int) error {
	x, err := f.Store.ByMember()
	if err != nil {
		return err
	}
	root := f.jitterRoot(x)
	rng := f.streams.At(filtering.Resampling, index, 0)
	parents := Parents(f.progress.Weights, rng.Float64())
	for _, store := range f.Stores() {
		if x, err = store.ByMember(); err != nil {
			return err
		}
		old := x.Clone()
		for i, parent := range parents {
			copy(x.Row(i), old.Row(parent))
		}
	}
	draws := linalg.New(f.Members, root.Rows)
	for i, parent := range parents {
		f.progress.Weights[i] = 1 / float64(f.Members)
		if i > 0 && parents[i-1] == parent || i+1 < len(parents) && parents[i+1] == parent {
			for k := range draws.Cols {
				draws.Row(i)[k] = rng.NormFloat64()
			}
		}
	}
	if x, err = f.Store.ByMember(); err == nil {
		x.MulAdd(f.Bandwidth*math.Pow(float64(f.Members), -1/float64(f.Width+4)), draws, root, 1)
	}
	return err
}

// widen adds noise with the given multiple of the particles' covariance. A filter
// that has lost the truth would otherwise stay lost, since weights cannot move particles.
func (f *Filter) widen(multiple float64) error {
	x, err := f.Store.ByMember()
	if err != nil {
		return err
	}
	root, rng := f.jitterRoot(x), f.streams.At(filtering.Widening, f.progress.Cycle, 0)
	draws := linalg.New(f.Members, root.Rows)
	for i := range draws.Data {
		draws.Data[i] = rng.NormFloat64()
	}
	x.MulAdd(math.Sqrt(multiple), draws, root, 1)
	return nil
}

// jitterRoot returns rows whose outer products sum to the unbiased weighted covariance.
// If one particle has all the weight, it is the unweighted one, so that the filter can recover.
func (f *Filter) jitterRoot(x linalg.Matrix) linalg.Matrix {
	weights := f.progress.Weights
	if f.effective() < 1.01 {
		weights = make([]float64, f.Members)
		floats.AddConst(1/float64(f.Members), weights)
	}
	weightedMoments(x, weights, f.mean, f.std)
	root, unbias := x.Clone(), 1/(1-floats.Dot(weights, weights))
	for i, w := range weights {
		floats.Sub(root.Row(i), f.mean)
		floats.Scale(math.Sqrt(w*unbias), root.Row(i))
	}
	if root.Rows <= root.Cols {
		return root
	}
	return new(linalg.Orthogonal).Compress(root)
}
