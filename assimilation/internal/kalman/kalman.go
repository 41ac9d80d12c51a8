// Package kalman implements the Kalman filter, its extended form and its smoothers, with square roots.
//
// The state is mean + rootᵀξ for a vector ξ of independent unit normals, so each row of the root is one
// perturbation. Every step transforms those rows, and no covariance is ever inverted or subtracted from.
package kalman

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
)

// Settings choose among the filters and smoothers.
type Settings struct {
	// Lag is the number of later marked times whose observations an estimate uses.
	Lag             int
	Inflation       float64
	BackgroundCheck float64
}

// Filter is a Kalman filter or smoother that linearises the model and the operators about its mean.
type Filter struct {
	Settings
	model     *filtering.Model
	state     state
	tangent   tangent
	smoothing bool

	observer   filtering.Observer
	screen     filtering.Screen
	orthogonal linalg.Orthogonal

	stack, predicted, table linalg.Matrix
	std, before             []float64
}

// state is all that changes as the filter runs.
type state struct {
	// Mean and Root have the present row of the model, and then a state for each of Held.
	Mean []float64
	Root linalg.Matrix
	Held []int

	Growth filtering.Growth
	// Links go from the oldest marked time to the present.
	Links  []link
	Marked int
}

// New returns a filter that starts at mean, with the given rows as its root. The model's error must be nil or Gaussian.
func New(model *filtering.Model, mean []float64, root linalg.Matrix, s Settings) (*Filter, error) {
	f := &Filter{Settings: s, model: model, smoothing: s.Lag > 0, std: make([]float64, model.Width())}
	f.observer.Compute, f.screen.Limit = model.Compute, s.BackgroundCheck
	f.orthogonal.Interrupt = model.Compute.Interrupt
	f.state = state{Mean: mean, Root: f.orthogonal.Compress(root).Clone()}
	return f, cmp.Or(f.orthogonal.Err, f.tangent.init(model))
}

// Root returns rows whose outer products sum to the covariance of the present row.
func (f *Filter) Root() linalg.Matrix { return f.state.Root.Columns(0, f.model.Width()) }

// Forecast advances the mean with the model, and the root with its tangent.
func (f *Filter) Forecast(s filtering.Step) error {
	root, width := f.state.Root, f.model.Width()
	rows, cols := root.Rows+f.tangent.noiseRows(), root.Cols
	tracked := 0
	if f.smoothing && len(f.state.Links) > 0 {
		tracked = root.Rows
	}
	stack := f.stack.Resize(rows, cols+tracked)
	clear(stack.Data)
	if err := f.tangent.advance(s, f.state.Mean[:width], f.Root(), stack.Columns(0, width)); err != nil {
		return err
	}
	stack.Block(0, root.Rows).Columns(width, cols).Copy(root.Columns(width, cols))
	kept := min(rows, cols)
	if tracked > 0 {
		// The extra columns record how the old ξ is made of the new one, and of rows that the future cannot see.
		stack.Columns(cols, stack.Cols).AddDiagonal(1)
		if rows > kept {
			f.orthogonal.Triangularize(stack, cols)
		}
		f.state.link().connect(stack.Columns(cols, stack.Cols), kept)
	} else if rows > kept {
		f.orthogonal.Compress(stack)
	}
	f.state.Root.Resize(kept, cols).Copy(stack.Block(0, kept).Columns(0, cols))
	if tracked > 0 {
		f.state.Links = append(f.state.Links, link{})
	}
	return f.orthogonal.Err
}

// Analyze conditions the state on the observations.
func (f *Filter) Analyze(due []filtering.Observation) (filtering.Statistics, error) {
	predicted, err := f.predict(due)
	if err != nil {
		return filtering.Statistics{}, err
	}
	r := f.state.Root.Rows
	mean, variance := predicted.Row(r), make([]float64, predicted.Cols)
	sumSquares(variance, predicted.Block(0, r))
	stats, err := f.screen.Check(due, mean, variance)
	if err != nil || len(f.screen.Kept) == 0 {
		return stats, err
	}
	// The posterior of ξ is a least-squares problem, with a row for each value and for each prior term.
	count := len(f.screen.Kept)
	table := f.table.Resize(count+r+1, r+1)
	for i := range r {
		setColumn(table, i, f.screen.Whiten(predicted.Row(i)))
	}
	setColumn(table, r, f.screen.Innovation(mean))
	table.Block(count, table.Rows).SetIdentity() // the last row adds 1 to the squared residual, which keeps it from vanishing
	factor := f.orthogonal.Compress(table)
	if f.orthogonal.Err != nil {
		return stats, f.orthogonal.Err
	}
	residual := factor.Row(r)[r]
	stats.Misfit.SetJoint(residual*residual-1, 1)
	stats.LogLikelihood = f.screen.LogNormalizer() - (residual*residual-1)/2
	for i := range r {
		stats.LogLikelihood -= math.Log(math.Abs(factor.Row(i)[i]))
	}
	if math.IsNaN(stats.LogLikelihood) || math.IsInf(stats.LogLikelihood, 0) {
		return stats, linalg.ErrNotFinite
	}
	f.update(factor.Block(0, r))
	return stats, nil
}

// update takes [R z], for which the old ξ is R⁻¹(z + the new ξ).
func (f *Filter) update(factor linalg.Matrix) {
	root := f.state.Root
	r, shift := factor.Columns(0, root.Rows), factor.Column(nil, root.Rows)
	if f.Inflation != 1 {
		_, std, _ := f.Moments()
		f.before = append(f.before[:0], std...)
	}
	root.SolveTransposed(r)
	addCombination(f.state.Mean, root, shift)
	if n := len(f.state.Links); n > 1 {
		f.state.Links[n-2].condition(r, shift)
	}
	if f.Inflation != 1 {
		for i := range root.Rows {
			floats.Scale(f.Inflation, root.Row(i)[:f.model.Width()])
		}
		_, std, _ := f.Moments()
		f.state.Growth.Update(f.model, f.before, std)
	}
}

// predict returns what the observations see of each row of the root, and then of the mean.
func (f *Filter) predict(due []filtering.Observation) (linalg.Matrix, error) {
	root, size := f.state.Root, f.model.Size()
	predicted, offset := f.predicted.Resize(root.Rows+1, filtering.Count(due)), 0
	for _, o := range due {
		combine := func(m linalg.Matrix) linalg.Matrix {
			seen, _ := f.observer.Combine(o, func(index int) (linalg.Matrix, error) {
				first := 0
				if index != o.Index {
					first = f.heldColumn(index)
				}
				return m.Columns(first, first+size), nil
			})
			return seen
		}
		dst := predicted.Columns(offset, offset+len(o.Values))
		point := combine(linalg.View(1, root.Cols, f.state.Mean)).Clone()
		err := errors.Join(
			f.observer.Predict(o.Group, point, dst.Block(root.Rows, dst.Rows)),
			f.observer.Tangent(o.Group, point.Data, combine(root), dst.Block(0, root.Rows)))
		if err != nil {
			return predicted, fmt.Errorf("%s: %w", o.Label(), err)
		}
		offset += len(o.Values)
	}
	return predicted, nil
}

func (f *Filter) heldColumn(index int) int {
	return f.model.Width() + slices.Index(f.state.Held, index)*f.model.Size()
}

// Hold appends a copy of the present state to the vector being filtered.
func (f *Filter) Hold(index int) error {
	old, size := f.state.Root, f.model.Size()
	root := linalg.New(old.Rows, old.Cols+size)
	root.Columns(0, old.Cols).Copy(old)
	root.Columns(old.Cols, root.Cols).Copy(old.Columns(0, size))
	f.state.Root, f.state.Mean, f.state.Held = root, append(f.state.Mean, f.state.Mean[:size]...), append(f.state.Held, index)
	return nil
}

// Release removes what Hold appended.
func (f *Filter) Release(index int) {
	old, first := f.state.Root, f.heldColumn(index)
	end := first + f.model.Size()
	root := linalg.New(old.Rows, old.Cols-f.model.Size())
	root.Columns(0, first).Copy(old.Columns(0, first))
	root.Columns(first, root.Cols).Copy(old.Columns(end, old.Cols))
	f.state.Root, f.state.Mean = root, slices.Delete(f.state.Mean, first, end)
	f.state.Held = slices.DeleteFunc(f.state.Held, func(held int) bool { return held == index })
}

// Moments returns the filtered mean and standard deviation.
func (f *Filter) Moments() (mean, std []float64, err error) {
	return f.state.Mean[:len(f.std)], standardDeviations(f.std, f.Root()), nil
}

// Verify scores the Gaussian marginals in closed form.
func (f *Filter) Verify(truth []float64) (crps float64, ranks []int, err error) {
	mean, std, _ := f.Moments()
	ranks = make([]int, filtering.RankBins)
	for i, actual := range truth {
		if std[i] == 0 {
			crps += math.Abs(actual - mean[i])
			continue
		}
		z := (actual - mean[i]) / std[i]
		below := distuv.UnitNormal.CDF(z)
		crps += std[i] * (z*(2*below-1) + 2*distuv.UnitNormal.Prob(z) - 1/math.SqrtPi)
		ranks[filtering.RankBin(below)]++
	}
	return crps / float64(len(truth)), ranks, nil
}

// Warnings returns what the user should know of the run so far.
func (f *Filter) Warnings() []string { return f.state.Growth.Warnings() }

// Save writes the filter's state, in parts since gob limits the size of one value.
func (f *Filter) Save(e filtering.Encoder) error {
	head := f.state
	head.Links = nil
	err := errors.Join(e.Encode(head), e.Encode(len(f.state.Links)))
	for part := range slices.Chunk(f.state.Links, 1+(1<<20)/len(f.state.Root.Data)) {
		if err == nil {
			err = e.Encode(part)
		}
	}
	return err
}

// Load reads what Save wrote.
func (f *Filter) Load(d filtering.Decoder) error {
	f.state = state{}
	links := 0
	err := errors.Join(d.Decode(&f.state), d.Decode(&links))
	for err == nil && len(f.state.Links) < links {
		var part []link
		err = d.Decode(&part)
		f.state.Links = append(f.state.Links, part...)
	}
	return err
}

func setColumn(m linalg.Matrix, j int, values []float64) {
	for i, v := range values {
		m.Data[i*m.Stride+j] = v
	}
}

// addCombination adds mᵀ weights to dst.
func addCombination(dst []float64, m linalg.Matrix, weights []float64) {
	blas64.Gemv(blas.Trans, 1, blas64.General(m), blas64.Vector{N: m.Rows, Inc: 1, Data: weights}, 1, blas64.Vector{N: m.Cols, Inc: 1, Data: dst})
}

func sumSquares(dst []float64, m linalg.Matrix) {
	clear(dst)
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			dst[j] += v * v
		}
	}
}

func standardDeviations(dst []float64, root linalg.Matrix) []float64 {
	sumSquares(dst, root)
	for j, variance := range dst {
		dst[j] = math.Sqrt(variance)
	}
	return dst
}
