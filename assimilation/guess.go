package assimilation

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// prepareTrajectory takes the first state of a trajectory for the first guess.
func (s *prepared) prepareTrajectory() error {
	if s.trajectory = s.FirstGuess.Trajectory; s.trajectory == nil {
		return nil
	}
	times := s.trajectory.Times
	first, found := s.axis.Frame(times, 0)
	if !found {
		return fmt.Errorf("first guess: the trajectory has times %.13g to %.13g, and none is the start, at time %.13g", times[0], times[len(times)-1], s.axis.Times[0])
	}
	s.FirstGuess.State, s.FirstGuess.Trajectory = s.trajectory.At(first), nil
	return operators.FirstGuess{State: s.sea.Restore(s.FirstGuess.State)}.Check(s.sea.Whole)
}

// firstState returns the first guess at the first time.
func (s *prepared) firstState() ([]float64, error) {
	if s.FirstGuess.State != nil {
		return slices.Clone(s.FirstGuess.State), nil
	}
	guess, err := s.FirstGuess.Interpolate(s.layout, s.Observations, s.axis.Times[:1])
	if err != nil {
		return nil, fault.Input(err)
	}
	state := guess.Data
	unobserved := slices.IndexFunc(state, math.IsNaN)
	if unobserved < 0 {
		return state, nil
	}
	fallback, err := s.backgroundState()
	if err != nil {
		return nil, err
	}
	if fallback == nil {
		field, _ := s.layout.FieldAt(unobserved)
		return nil, fault.Inputf("%s has no first guess, since it is never observed directly; give the first guess a default for %q, or the background a mean",
			s.sea.Label(unobserved), field.Name)
	}
	for i, v := range state {
		if math.IsNaN(v) {
			state[i] = fallback[i]
		}
	}
	return state, nil
}

// backgroundState returns the state at the centre of the background, or nil if
// that is not known without a first guess.
func (s *prepared) backgroundState() ([]float64, error) {
	if s.Decoder == nil {
		if s.BackgroundOnGuess {
			return nil, nil
		}
		return centreOf(s.Background, s.size), nil
	}
	latent := centreOf(s.Background, s.Decoder.LatentSize())
	if latent == nil {
		latent = make([]float64, s.Decoder.LatentSize())
	}
	input, state := graph.Input("latent", len(latent)), make([]float64, s.size)
	decode, err := graph.Compile([]graph.Value{input}, []graph.Value{s.Decoder.Decode(input)}, s.Compute)
	if err != nil {
		return nil, err
	}
	return state, decode.Run([][]float64{latent}, [][]float64{state})
}

// centreOf returns the mean or median of one of prob's distributions, or nil.
func centreOf(d prob.Distribution, size int) []float64 {
	var given []float64
	otherwise := 0.0
	switch d := d.(type) {
	case prob.Gaussian:
		given = d.Mean
	case *prob.Gaussian:
		given = d.Mean
	case prob.StudentT:
		given = d.Mean
	case prob.Huber:
		given = d.Mean
	case prob.LogNormal:
		given, otherwise = d.Median, 1
	default:
		return nil
	}
	if len(given) == 0 {
		given = []float64{otherwise}
	}
	return slices.Repeat(given, size/len(given))
}

// background returns the prior of the first state, centred on the first guess if
// the problem asks for that. It is nil for a flat prior. With a Decoder it is the
// prior of the latent vector, as given.
func (s *prepared) background() (prob.Distribution, error) {
	if s.Background == nil || !s.BackgroundOnGuess || s.Decoder != nil {
		return s.Background, nil
	}
	guess, err := s.firstState()
	if err != nil {
		return nil, err
	}
	if g, ok := prob.AsGaussian(s.Background); ok {
		g.Mean = guess
		return g, nil
	}
	switch d := s.Background.(type) {
	case prob.StudentT:
		d.Mean = guess
		return d, nil
	case prob.Huber:
		d.Mean = guess
		return d, nil
	case prob.LogNormal:
		d.Median = guess
		return d, nil
	}
	return around{s.Background, guess}, nil
}

// around turns a distribution of errors into one of states about a centre.
type around struct {
	errors prob.Distribution
	centre []float64
}

func (a around) Cost(x graph.Value) graph.Value {
	return prob.ErrorCost(a.errors, x, graph.Const(a.centre))
}

func (a around) Sample(rng *rand.Rand, dst []float64) error {
	return prob.Perturb(a.errors, rng, dst, a.centre)
}
