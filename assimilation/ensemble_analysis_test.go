package assimilation_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/operators"
)

type updateFunc func(*assimilation.Ensemble) error

func (f updateFunc) Update(e *assimilation.Ensemble) error { return f(e) }

func adding(add func(e *assimilation.Ensemble, S mat.Matrix, s mat.Vector)) updateFunc {
	return func(e *assimilation.Ensemble) error {
		S, s := e.Departures()
		add(e, S, s)
		return nil
	}
}

// shortDEnKF is the DEnKF, with the gain left to the framework.
var shortDEnKF = adding(func(e *assimilation.Ensemble, S mat.Matrix, s mat.Vector) {
	e.AddGain(1, s)
	e.AddGain(-0.5, S)
})

// serial uses all that an Ensemble offers, and depends on the order of the observations.
type serial struct{ jitter *float64 }

func (a *serial) Update(e *assimilation.Ensemble) error {
	S, s := e.Departures()
	p, N := S.Dims()
	var V, W mat.Dense
	V.Apply(func(k, i int, d float64) float64 { return (d - S.At(k, i)) * float64(k) / float64(p) }, e.Perturbations())
	W.Apply(func(int, int, float64) float64 { return *a.jitter * e.Rand().NormFloat64() }, mat.NewDense(N, N, nil))
	e.AddGain(1, s)
	e.AddGain(0.5, &V)
	e.AddRoot(0.5)
	e.AddWeights(&W)
	return nil
}

func TestEveryWayToWriteAnUpdateAgrees(t *testing.T) {
	copies := adding(func(e *assimilation.Ensemble, S mat.Matrix, s mat.Vector) {
		e.AddGain(1, mat.VecDenseCopyOf(s))
		e.AddGain(0.25, e.Perturbations())
		e.AddGain(0.5, mat.DenseCopyOf(e.Perturbations()))
		e.AddGain(0.25, e.Perturbations())
		e.AddGain(-1, mat.DenseCopyOf(S))
	})
	// Half of the root comes from the framework, and half from an eigendecomposition.
	halves := adding(func(e *assimilation.Ensemble, S mat.Matrix, s mat.Vector) {
		var gram mat.SymDense
		var eigen mat.EigenSym
		var U, scaled, W mat.Dense
		gram.SymOuterK(1, S.T())
		eigen.Factorize(&gram, true)
		eigen.VectorsTo(&U)
		scaled.Apply(func(_, j int, u float64) float64 { return u * (1/math.Sqrt(1+eigen.RawValues()[j]) - 1) / 2 }, &U)
		W.Mul(&scaled, U.T())
		e.AddGain(1, s)
		e.AddRoot(0.5)
		e.AddWeights(&W)
	})
	for _, members := range []int{4, 20} { // fewer and more than the values
		for _, cutoff := range []float64{0, 4} {
			p := ringTwin(12, 5, 4)
			with := func(a assimilation.EnsembleAnalysis) assimilation.Method {
				return assimilation.EnsembleFilter{Analysis: a, Members: members, Cutoff: cutoff, Lag: 2}
			}
			for name, pair := range map[string][2]assimilation.Method{
				"DEnKF": {with(shortDEnKF), with(DEnKF{})},
				"EnKF":  {assimilation.EnKS{Members: members, Cutoff: cutoff, Lag: 2}, with(copies)},
				"ETKF":  {with(adding(func(e *assimilation.Ensemble, _ mat.Matrix, s mat.Vector) { e.AddGain(1, s); e.AddRoot(1) })), with(halves)},
			} {
				want, got := filtered(t, pair[0], p), filtered(t, pair[1], p)
				what := fmt.Sprintf("%s, %d members, cutoff %g", name, members, cutoff)
				assert.LessOrEqual(t, largestGap(got.Analysis.Data, want.Analysis.Data), 1e-10, what)
				assert.LessOrEqual(t, largestGap(got.Ensemble.Data, want.Ensemble.Data), 1e-10, what)
			}
		}
	}
}

func TestOwnAnalysisTakesResponsesOfAnySize(t *testing.T) {
	p := stillProblem(3, 1, operators.Group{Values: []float64{1, 1}, Indices: []int{0, 1}, Sigmas: []float64{1e-12, 1}})
	r := filtered(t, assimilation.EnsembleFilter{Analysis: shortDEnKF, Members: 5000}, p)
	assert.InDelta(t, 1, r.Analysis.Data[0], 1e-12)
	assert.LessOrEqual(t, largestGap(r.Analysis.Data, []float64{1, 0.5, 0}), 0.05)
	assert.LessOrEqual(t, largestGap(r.Std.Data, []float64{0.5, 0.75, 1}), 0.05) // 1 - K/2
}

func TestOwnAnalysisIsLocalizedAndSmoothed(t *testing.T) {
	for seed := range seedCount(1, 4) {
		p := ringTwin(40, 200, seed)
		method := assimilation.EnsembleFilter{Analysis: DEnKF{}, Members: 8, Inflation: 1.03}
		assert.True(t, filtered(t, method, p).Diverged)

		method.Cutoff, method.Lag = 12, 5
		r, smoothed := filtered(t, method, p), 0.0
		for k, time := range r.Analysis.Times {
			smoothed += assimilation.RMSE(r.Analysis.At(k), p.Truth(time)) / float64(r.Analysis.Len())
		}
		assert.Empty(t, r.Warnings)
		assert.Less(t, r.Scores.RMSE, 0.3)
		assert.Less(t, smoothed, 0.85*r.Scores.RMSE)
	}
}

func TestOwnAnalysisUpdatesInLatentSpace(t *testing.T) {
	p := stillProblem(2, 1, operators.Group{Indices: []int{0}, Values: []float64{3}, Sigma: 1})
	p.Decoder = diagonalCoder{}
	got := filtered(t, assimilation.EnsembleFilter{Analysis: DEnKF{}}, p)
	assert.LessOrEqual(t, largestGap(got.Analysis.Data, filtered(t, assimilation.ETKF{}, p).Analysis.Data), 1e-12)
}

func TestRandomDrawsDifferBetweenAnalysesAndSeeds(t *testing.T) {
	seen := map[uint64]int{}
	record := updateFunc(func(e *assimilation.Ensemble) error {
		seen[e.Rand().Uint64()]++
		seen[e.Rand().Uint64()]++
		return nil
	})
	for seed := range uint64(2) {
		filtered(t, assimilation.EnsembleFilter{Analysis: record, Members: 3}, ringTwin(8, 3, seed))
	}
	assert.Len(t, seen, 2*3*2)
}

func TestFaultsOfAnAnalysisAreNamed(t *testing.T) {
	p, own := ringTwin(8, 2, 1), errors.New("my own error")
	for want, update := range map[string]updateFunc{
		"my own error":              func(*assimilation.Ensemble) error { return own },
		"it must be 5 × 5 or 5 × 1": adding(func(e *assimilation.Ensemble, S mat.Matrix, _ mat.Vector) { e.AddWeights(S) }),
		"gave AddGain a 5 × ":       adding(func(e *assimilation.Ensemble, S mat.Matrix, _ mat.Vector) { e.AddGain(1, S.T()) }),
		"gave AddGain no matrix":    adding(func(e *assimilation.Ensemble, _ mat.Matrix, _ mat.Vector) { e.AddGain(1, nil) }),
		"AddGain the factor NaN":    adding(func(e *assimilation.Ensemble, S mat.Matrix, _ mat.Vector) { e.AddGain(math.NaN(), S) }),
		"AddRoot the factor +Inf":   adding(func(e *assimilation.Ensemble, _ mat.Matrix, _ mat.Vector) { e.AddRoot(math.Inf(1)) }),
		"dimension mismatch":        adding(func(_ *assimilation.Ensemble, S mat.Matrix, _ mat.Vector) { new(mat.Dense).Mul(S, S) }),
		"NaN in row 2, column 0": adding(func(e *assimilation.Ensemble, _ mat.Matrix, _ mat.Vector) {
			e.AddWeights(mat.NewVecDense(5, []float64{0, 0, math.NaN(), 0, 0}))
		}),
	} {
		for _, cutoff := range []float64{0, 1.5} {
			_, err := assimilation.EnsembleFilter{Analysis: update, Members: 5, Cutoff: cutoff}.Run(t.Context(), p)
			assert.ErrorContains(t, err, "analysis at time 0.05")
			assert.ErrorContains(t, err, want)
			assert.Equal(t, want == own.Error(), errors.Is(err, own))
		}
	}
	_, err := assimilation.EnsembleFilter{}.Run(t.Context(), p)
	assert.ErrorIs(t, err, assimilation.ErrInput)
	assert.ErrorContains(t, err, "no Analysis")
}

func TestAFaultAtOnePlaceStopsEveryRank(t *testing.T) {
	p := stillRing(12, operators.Group{Indices: []int{2}, Values: []float64{1}, Sigma: 1})
	method := assimilation.EnsembleFilter{Analysis: updateFunc(func(*assimilation.Ensemble) error { return errors.New("no") }), Members: 4, Cutoff: 1}
	_, err := onRanks(2, func(ctx context.Context, _ int) (*assimilation.Result, error) { return method.Run(ctx, p) })
	assert.ErrorContains(t, err, "near x[2]: no")
	assert.ErrorContains(t, err, "in another process")
}

func TestRestartsBelongToTheirAnalysis(t *testing.T) {
	p := ringTwin(8, 4, 1)
	with := func(a assimilation.EnsembleAnalysis) assimilation.EnsembleFilter {
		return assimilation.EnsembleFilter{Analysis: a, Members: 5}
	}
	var restart, saved bytes.Buffer
	ctx, hooks := interruptedAt(t.Context(), 2, &restart)
	first := with(&serial{jitter: new(0.01)})
	p.Hooks = hooks
	_, err := first.Run(ctx, p)
	require.ErrorIs(t, err, context.Canceled)
	require.NoError(t, orPanic(assimilation.NewFilter(t.Context(), first, p)).Save(&saved))

	inflated := first
	inflated.Inflation = 1.1
	for _, c := range []struct {
		method         assimilation.Sequential
		resumes, loads bool
	}{
		{with(&serial{jitter: new(0.01)}), true, true}, // at other addresses
		{new(with(&serial{jitter: new(0.01)})), true, true},
		{inflated, false, true},
		{with(&serial{jitter: new(0.02)}), false, false},
		{with(DEnKF{}), false, false},
		{assimilation.ETKF{Members: 5}, false, false},
	} {
		p.Hooks = assimilation.Hooks{Restart: assimilation.Restart{From: bytes.NewReader(restart.Bytes())}}
		_, err := c.method.Run(t.Context(), p)
		assert.Equal(t, c.resumes, err == nil, "%#v: %v", c.method, err)
		err = orPanic(assimilation.NewFilter(t.Context(), c.method, p)).Load(bytes.NewReader(saved.Bytes()))
		assert.Equal(t, c.loads, err == nil, "%#v: %v", c.method, err)
	}
}
