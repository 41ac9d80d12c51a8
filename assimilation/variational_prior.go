package assimilation

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/operators"
)

// preparePrior finds the first guess, and splits the background into a centre,
// which moves from window to window, and errors about it, which do not.
func (r *variationalRun) preparePrior() (err error) {
	if r.guess, err = r.firstState(); err != nil {
		return err
	}
	if r.encodedGuess, err = r.encode(r.guess); err != nil {
		return err
	}
	r.backgroundErrors, r.firstCentre = withoutCentre(r.Background), centreOf(r.Background, len(r.encodedGuess))
	switch {
	case r.Background == nil || r.BackgroundOnGuess:
		r.firstCentre = r.encodedGuess
	case r.firstCentre == nil:
		// Any anchor gives the user's own density in the first window. Moving it
		// needs its true centre.
		if r.firstCentre = r.encodedGuess; len(r.spans) > 1 || r.BackgroundCheck > 0 {
			if r.firstCentre, err = r.minimise(r.encodedGuess, r.Background.Cost); err != nil {
				return inputErrorf("finding the mode of the background: %w", err)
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
func (r *variationalRun) encode(state []float64) (latent []float64, err error) {
	if r.Decoder == nil {
		return state, nil
	}
	latent = make([]float64, r.Decoder.LatentSize())
	encoder, ok := r.Decoder.(Encoder)
	if !ok {
		return r.minimise(latent, func(z graph.Value) graph.Value {
			return r.Decoder.Decode(z).Reshape(-1).Sub(graph.Const(state)).Square().Sum()
		})
	}
	if r.encoder == nil {
		input := graph.Input("state", r.size)
		output := encoder.Encode(input).Reshape(len(latent))
		if r.encoder, err = graph.Compile([]graph.Value{input}, []graph.Value{output}, r.Compute); err != nil {
			return nil, inputErrorf("encoder: %w", err)
		}
	}
	return latent, r.encoder.Run([][]float64{state}, [][]float64{latent})
}

// minimise solves a small side problem.
func (r *variationalRun) minimise(start []float64, f func(graph.Value) graph.Value) ([]float64, error) {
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

// chooseStart has the first strong window start from the background's centre
// where it must, or where that fits better and the user has not chosen.
func (r *variationalRun) chooseStart(cost *variational.Strong, w *variational.Window) error {
	fromCentre := r.engine.StartsFromCentre()
	chosen := r.FirstGuess.State != nil || r.FirstGuess.Method != ""
	if r.Background == nil || slices.Equal(r.firstCentre, r.encodedGuess) || chosen {
		return nil
	}
	if !fromCentre {
		var costs [2]float64
		for i, guess := range [][]float64{r.encodedGuess, r.firstCentre} {
			cost.SetGuess(guess)
			control, err := cost.Start()
			if err == nil {
				costs[i], err = cost.Evaluate(control, nil)
			}
			if err != nil {
				return err
			}
		}
		fromCentre = costs[1] < costs[0] || math.IsNaN(costs[0])
	}
	if fromCentre {
		if w.Guess = r.firstCentre; r.Decoder == nil {
			r.guess = r.firstCentre
		}
	}
	cost.SetGuess(w.Guess)
	return nil
}

// priorSpread returns the size of a plausible change in each element that the background describes:
// its sigma if it has one, else that of the observations, else a tenth of the guess.
func (r *variationalRun) priorSpread() []float64 {
	spread := variational.Sigmas(r.Background, len(r.encodedGuess))
	if spread == nil {
		spread = slices.Repeat([]float64{math.Inf(1)}, len(r.encodedGuess))
	}
	if !slices.Contains(spread, math.Inf(1)) {
		return spread
	}
	otherwise := slices.Repeat([]float64{1}, len(spread))
	if r.Decoder == nil {
		otherwise = slices.Clone(r.observedSigmas())
		for _, name := range r.layout.Names() {
			start, end := r.layout.Range(name)
			observed := slices.DeleteFunc(slices.Clone(otherwise[start:end]), func(sigma float64) bool { return sigma == 0 })
			typical := cmp.Or(rootMeanSquare(observed), rootMeanSquare(r.guess[start:end])/10, 1)
			for i := start; i < end; i++ {
				otherwise[i] = cmp.Or(otherwise[i], typical)
			}
		}
	}
	for i, sigma := range spread {
		if math.IsInf(sigma, 1) {
			spread[i] = otherwise[i]
		}
	}
	return spread
}

// leastSigmas returns the least sigma with which each variable is observed directly, or 0.
func (r *variationalRun) leastSigmas() []float64 {
	sigmas := make([]float64, r.size)
	for k := range r.Observations.Groups {
		g := &r.Observations.Groups[k]
		for j := range g.Values {
			_, weights, linear := g.Row(j)
			if !linear || len(g.Times) > 0 {
				continue
			}
			i, located := g.Location(j)
			if sigma := absoluteSigma(g, j) / floats.Norm(weights, 2); located && sigma > 0 {
				sigmas[i] = min(cmp.Or(sigmas[i], sigma), sigma)
			}
		}
	}
	return sigmas
}

// absoluteSigma is the scale of the noise on value j in that value's units, or 0 if the group states none.
func absoluteSigma(g *operators.Group, j int) float64 {
	if _, relative := g.Noise.(operators.LogNormal); relative {
		return g.SigmaAt(j) * g.Values[j]
	}
	return g.SigmaAt(j)
}

func rootMeanSquare(values []float64) float64 {
	return floats.Norm(values, 2) / math.Sqrt(float64(max(len(values), 1)))
}
