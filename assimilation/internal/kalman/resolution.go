package kalman

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/observe"
	"github.com/reckon-da/reckon/operators"
)

// Resolutions returns, for each variable of a linear problem, about the least change that moves an observed
// value by its sigma: at once, or else within a few dozen steps like the given one. It is infinite if none does.
func Resolutions(model *filtering.Model, step filtering.Step, groups []operators.Group) ([]float64, error) {
	direct, err := directResponses(model, groups)
	if err != nil {
		return nil, err
	}
	responses := slices.Clone(direct)
	if step.Dt > 0 && slices.Contains(direct, 0) {
		if err := addLaterResponses(responses, direct, model, step); err != nil {
			return nil, err
		}
	}
	for j, response := range responses {
		responses[j] = 1 / response
	}
	return responses, nil
}

// directResponses returns the most sigmas by which a unit of each variable moves a value.
func directResponses(model *filtering.Model, groups []operators.Group) ([]float64, error) {
	size := model.Size()
	responses, observer, done := make([]float64, size), filtering.Observer{}, map[any]bool{}
	for k := range groups {
		g := &groups[k]
		if filtering.IsLinear(g) {
			for i := range g.Values {
				index, weights, _ := g.Row(i)
				for at, j := range index {
					responses[j%size] = max(responses[j%size], math.Abs(weights[at])/g.SigmaAt(i))
				}
			}
			continue
		}
		if done[observe.Identity(g.Operator)] {
			continue
		}
		done[observe.Identity(g.Operator)] = true
		inputs := size
		if len(g.Weights) == 0 {
			inputs *= max(len(g.Times), 1)
		}
		slopes := linalg.New(inputs, len(g.Values))
		if err := observer.Tangent(g, make([]float64, inputs), identity(inputs), slopes); err != nil {
			return nil, err
		}
		for j := range inputs {
			for i, slope := range slopes.Row(j) {
				responses[j%size] = max(responses[j%size], math.Abs(slope)/g.SigmaAt(i))
			}
		}
	}
	return responses, nil
}

// addLaterResponses looks 1, 2, 4 and up to 32 steps ahead, for the variables that have no direct response.
func addLaterResponses(responses, direct []float64, model *filtering.Model, step filtering.Step) error {
	var t tangent
	if err := t.init(model); err != nil {
		return err
	}
	width := model.Width()
	images, spare := linalg.New(width, width), linalg.New(width, width)
	if err := t.advance(step, make([]float64, width), identity(width), images); err != nil {
		return err
	}
	for range 6 {
		for j := range direct {
			for i, response := range direct {
				if later := response * math.Abs(images.Row(j)[i]); direct[j] == 0 && later > responses[j] {
					responses[j] = later
				}
			}
		}
		spare.Mul(images, images)
		images, spare = spare, images
	}
	return nil
}

func identity(n int) linalg.Matrix {
	m := linalg.New(n, n)
	m.AddDiagonal(1)
	return m
}
