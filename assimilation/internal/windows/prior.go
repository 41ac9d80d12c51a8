package windows

import (
	"cmp"
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/optim"
)

// preparePrior finds the first guess, and splits the background into a centre,
// which moves from window to window, and errors about it, which do not.
func (r *Run) preparePrior() (err error) {
	if r.guess, err = r.FirstState(); err != nil {
		return err
	}
	if r.encodedGuess, err = r.encode(r.guess); err != nil {
		return err
	}
	r.backgroundErrors, r.firstCentre = withoutCentre(r.Background), r.Centre
	switch {
	case r.Background == nil || r.BackgroundOnGuess:
		r.firstCentre = r.encodedGuess
	case r.firstCentre == nil:
		// Any anchor gives the user's own density in the first window. Moving it
		// needs its true centre.
		if r.firstCentre = r.encodedGuess; len(r.spans) > 1 || r.BackgroundCheck > 0 {
			if r.firstCentre, err = r.minimise(r.encodedGuess, r.Background.Cost); err != nil {
				return fault.Inputf("finding the mode of the background: %w", err)
			}
		}
		r.backgroundErrors = errorsAbout{r.Background, r.firstCentre}
	}
	return nil
}

func withoutCentre(d prob.Distribution) prob.Distribution {
	if g, ok := prob.AsGaussian(d); ok {
		g.Mean = nil
		return g
	}
	switch d := d.(type) {
	case prob.StudentT:
		d.Mean = nil
		return d
	case prob.Huber:
		d.Mean = nil
		return d
	case prob.LogNormal:
		d.Median = nil
		return d
	}
	return d
}

// errorsAbout turns a distribution of states into one of errors about an anchor.
type errorsAbout struct {
	states prob.Distribution
	anchor []float64
}

func (e errorsAbout) Cost(x graph.Value) graph.Value {
	return e.states.Cost(x.Add(graph.Const(e.anchor)))
}

func (e errorsAbout) Sample(rng *rand.Rand, dst []float64) error {
	err := e.states.Sample(rng, dst)
	floats.Sub(dst, e.anchor)
	return err
}

// encode returns what the background describes: the state, or its latent vector.
func (r *Run) encode(state []float64) (latent []float64, err error) {
	if r.Decoder == nil {
		return state, nil
	}
	latent = make([]float64, r.Decoder.LatentSize())
	encoder, ok := r.Decoder.(interface{ Encode(graph.Value) graph.Value })
	if !ok {
		return r.minimise(latent, func(z graph.Value) graph.Value {
			return r.Decoder.Decode(z).Reshape(-1).Sub(graph.Const(state)).Square().Sum()
		})
	}
	if r.encoder == nil {
		input := graph.Input("state", r.size)
		output := encoder.Encode(input).Reshape(len(latent))
		if r.encoder, err = graph.Compile([]graph.Value{input}, []graph.Value{output}, r.Compute); err != nil {
			return nil, fault.Inputf("encoder: %w", err)
		}
	}
	return latent, r.encoder.Run([][]float64{state}, [][]float64{latent})
}

// minimise solves a small side problem.
func (r *Run) minimise(start []float64, f func(graph.Value) graph.Value) ([]float64, error) {
	x := graph.Input("x", len(start))
	y := f(x)
	program, err := graph.Compile([]graph.Value{x}, []graph.Value{y, graph.Grad(y, x)[0]}, r.Compute)
	if err != nil {
		return nil, err
	}
	evaluate := func(x, gradient []float64) (float64, error) {
		cost := []float64{0}
		err := program.Run([][]float64{x}, [][]float64{cost, gradient})
		return cost[0], err
	}
	result, err := optim.LBFGS{Iterations: 500}.Minimize(context.Background(), optim.Problem{Evaluate: evaluate, Start: start})
	return result.X, err
}

// cycle makes the last window's analysis the prior of the present one, if there was a window before.
func (r *Run) cycle(s *stage, factor float64) (err error) {
	if w := &s.Window; r.index > 0 {
		w.Centre, err = r.encode(r.handed)
		w.Guess, w.Parameters, w.Factor = w.Centre, r.parameters, cmp.Or(factor, 1)
	}
	return err
}
