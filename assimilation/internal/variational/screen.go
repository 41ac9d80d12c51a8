package variational

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// screeningDraws is the number of runs that measure the background's spread.
const screeningDraws = 32

// Screen returns, for each of a window's groups, the positions of the values that
// pass the background check: those within limit standard deviations of the run
// from the background's centre. The deviation combines the observation's noise
// with the spread of runs from draws of the background, so that it grows with the
// forecast's error and holds for any operator.
func (e *Engine) Screen(w Window, limit float64, rng *rand.Rand) (passed [][]int, err error) {
	m := e.newMisfit(&w, true)
	centres, variances := make([][]float64, len(m.terms)), make([][]float64, len(m.terms))
	decode := &program{options: e.Compute, trace: func() (inputs, outputs []graph.Value) {
		latent := graph.Input("latent", e.LatentSize)
		return values(latent), values(e.Decode(latent))
	}}
	if err := e.predict(&w, m, decode, nil); err != nil {
		return nil, err
	}
	for i, t := range m.terms {
		centres[i], variances[i] = slices.Clone(t.predicted), make([]float64, len(t.predicted))
	}
	for range screeningDraws {
		if err := e.predict(&w, m, decode, rng); err != nil {
			return nil, fmt.Errorf("a run from a draw of the background: %w", err)
		}
		for i, t := range m.terms {
			for j, v := range t.predicted {
				variances[i][j] += (v - centres[i][j]) * (v - centres[i][j]) / screeningDraws
			}
		}
	}
	passed = make([][]int, len(m.terms))
	for i, t := range m.terms {
		g := t.group
		_, relative := g.Noise.(operators.LogNormal)
		for j, value := range g.Values {
			sigma := g.SigmaAt(j)
			if relative {
				sigma *= centres[i][j]
			}
			// Noise that carries its own scale gives no sigma to judge by.
			if sigma == 0 || !(math.Abs(value-centres[i][j]) > limit*math.Sqrt(sigma*sigma+variances[i][j])) {
				passed[i] = append(passed[i], j)
			}
		}
	}
	return passed, nil
}

// predict shows the misfit a run from a draw of the priors, or from their centres
// if rng is nil.
func (e *Engine) predict(w *Window, m *misfit, decode *program, rng *rand.Rand) error {
	state, parameters := slices.Clone(w.Centre), slices.Clone(w.Parameters)
	if rng != nil {
		if err := prob.Perturb(e.Background, rng, state, w.Centre); err != nil {
			return err
		}
		floats.Scale(w.Factor, state)
		floats.AddScaled(state, 1-w.Factor, w.Centre)
		for i, sigma := range e.ParameterSigma {
			parameters[i] += w.Factor * sigma * rng.NormFloat64()
		}
	}
	if e.Decode != nil {
		latent := state
		state = make([]float64, e.size)
		if err := decode.run(latent, state); err != nil {
			return err
		}
	}
	runner := e.Runner(parameters)
	m.begin()
	err := m.visit(w.First, state)
	for k := w.First; k < w.Last && err == nil; k++ {
		if err = runner.Step(k, state); err == nil && rng != nil && e.ModelError != nil {
			err = prob.Perturb(e.ModelError, rng, state, state)
		}
		if err == nil {
			err = m.visit(k+1, state)
		}
	}
	if err == nil {
		_, err = m.finish()
	}
	return err
}
