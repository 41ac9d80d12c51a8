package particle

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
)

// parentsOf returns, in order, the particle that each of an equally weighted set
// copies under systematic resampling with an offset from 0 to 1.
func parentsOf(weights []float64, offset float64) []int {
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

// EquallyWeighted returns a resampled copy of the particles, with no jitter.
func (f *Filter) EquallyWeighted() (linalg.Matrix, error) {
	x, err := f.Store.ByMember()
	if err != nil {
		return x, err
	}
	copies, columns := x.Clone(), f.weighted()
	for i, parent := range parentsOf(f.progress.Weights, 0.5) {
		for _, j := range columns {
			copies.Row(i)[j] = x.Row(parent)[j]
		}
	}
	return copies, nil
}

// weighted lists the columns that the weights apply to.
func (f *Filter) weighted() (columns []int) {
	for j := range f.Width {
		if !f.progress.Ties.bystander(j) {
			columns = append(columns, j)
		}
	}
	return columns
}

// move lets change alter the weighted columns of the particles, with those of their held states alongside.
func (f *Filter) move(change func(x linalg.Matrix)) error {
	stores, columns := f.Stores(), f.weighted()
	if len(columns) == 0 {
		return nil
	}
	all, parts := f.moving.Resize(f.Members, len(stores)*len(columns)), make([]linalg.Matrix, len(stores))
	for s, store := range stores {
		var err error
		if parts[s], err = store.ByMember(); err != nil {
			return err
		}
		for i := range all.Rows {
			from, to := parts[s].Row(i), all.Row(i)[s*len(columns):]
			for k, j := range columns {
				to[k] = from[j]
			}
		}
	}
	change(all)
	for s := range parts {
		for i := range all.Rows {
			from, to := all.Row(i)[s*len(columns):], parts[s].Row(i)
			for k, j := range columns {
				to[j] = from[k]
			}
		}
	}
	return nil
}

// resample copies particles in proportion to their weights. As in Liu and West (2001), it then
// draws them towards their mean by as much as the jitter spreads them, which keeps their covariance.
func (f *Filter) resample(index int) error {
	rng := f.streams.At(filtering.Resampling, index, 0)
	parents := parentsOf(f.progress.Weights, rng.Float64())
	bandwidth := min(f.Bandwidth*math.Pow(float64(f.Members), -1/float64(len(f.weighted())+4)), 1)
	err := f.move(func(x linalg.Matrix) {
		old := f.old.Resize(x.Rows, x.Cols)
		copy(old.Data, x.Data)
		for i, parent := range parents {
			copy(x.Row(i), old.Row(parent))
		}
		if bandwidth > 0 {
			f.jitter(x, old, bandwidth, rng)
		}
	})
	copy(f.progress.Weights, f.equal)
	return err
}

// jitter separates the copies x of the weighted particles old, which it overwrites.
func (f *Filter) jitter(x, old linalg.Matrix, bandwidth float64, rng *rand.Rand) {
	weights, mean, drawn := f.progress.Weights, make([]float64, x.Cols), make([]float64, x.Cols)
	weightedMean(old, weights, mean)
	// Uneven weights understate the covariance, and the jitter makes that up.
	variance := bandwidth*bandwidth + (1-1/float64(f.Members))/(1-1/f.effective()) - 1
	if f.effective() < 1.01 {
		weights, variance = f.equal, bandwidth*bandwidth // one particle has no covariance, so the forecast's lets the filter recover
	}
	root := f.orthogonal.Compress(anomalies(old, weights))
	x.MulAdd(math.Sqrt(variance), f.normals(root.Rows, rng), root, math.Sqrt(1-bandwidth*bandwidth))
	weightedMean(x, f.equal, drawn)
	floats.Sub(mean, drawn)
	for i := range x.Rows {
		floats.Add(x.Row(i), mean)
	}
}

// widen adds noise with the given multiple of the part of the particles' covariance that their predictions explain.
// A filter that has lost the truth would otherwise stay lost, since weights cannot move particles.
func (f *Filter) widen(multiple float64, predicted linalg.Matrix) error {
	weights := f.progress.Weights
	if f.effective() < 1.01 {
		weights = f.equal
	}
	seen, basis := anomalies(predicted, weights), linalg.New(predicted.Cols, f.Members)
	for k := range basis.Rows {
		seen.Column(basis.Row(k), k)
	}
	if basis = basis.Block(0, f.orthogonal.Reduce(basis, f.Members)); basis.Rows == 0 {
		return nil
	}
	f.orthogonal.Orthogonalize(basis, f.Members)
	for k := range basis.Rows {
		floats.Scale(1/floats.Norm(basis.Row(k), 2), basis.Row(k))
	}
	return f.move(func(x linalg.Matrix) {
		root := linalg.New(basis.Rows, x.Cols)
		root.Mul(basis, anomalies(x.Clone(), weights))
		draws := f.normals(root.Rows, f.streams.At(filtering.Widening, f.progress.Cycle, 0))
		x.MulAdd(math.Sqrt(multiple/(1-floats.Dot(weights, weights))), draws, root, 1)
	})
}

// anomalies turns x into rows whose outer products sum to its weighted covariance.
func anomalies(x linalg.Matrix, weights []float64) linalg.Matrix {
	mean := make([]float64, x.Cols)
	weightedMean(x, weights, mean)
	for i, w := range weights {
		row, scale := x.Row(i), math.Sqrt(w)
		for j, v := range row {
			row[j] = scale * (v - mean[j])
		}
	}
	return x
}

// normals returns so many draws for each particle.
func (f *Filter) normals(count int, rng *rand.Rand) linalg.Matrix {
	draws := f.draws.Resize(f.Members, count)
	for i := range draws.Data {
		draws.Data[i] = rng.NormFloat64()
	}
	return draws
}
