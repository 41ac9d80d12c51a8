package operators

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// Sampling describes what a simulated instrument measures at each time. It never measures land.
type Sampling struct {
	// Field limits the instrument to one field, and Operator has it measure that
	// operator's outputs. With neither, it measures the whole state.
	Field    string
	Operator Operator
	// Indices limits it further, counting within the field or the outputs.
	Indices []int
	// Probability observes each candidate independently, and Count observes
	// exactly that many at each time. With neither, all are observed.
	Probability float64
	Count       int
	// Sigma is the noise's standard deviation. Sigmas and Covariance replace it,
	// and cover the whole state or all of the operator's outputs.
	Sigma      float64
	Sigmas     []float64
	Covariance mat.Symmetric
	// Noise must be nil, for Gaussian noise, or a [NoiseSampler].
	Noise      Noise
	Instrument string
}

// Sample has every instrument measure a true trajectory at each of its times.
func Sample(truth *fields.State, seed uint64, instruments ...Sampling) (Observations, error) {
	if err := truth.Check(); err != nil {
		return Observations{}, fmt.Errorf("sampling observations: %w", err)
	}
	if len(truth.Times) == 0 || truth.Members > 1 {
		return Observations{}, errors.New("sampling observations: the truth must be one trajectory, with its Times")
	}
	s, err := NewSampler(truth.Layout, seed, instruments...)
	if err != nil {
		return Observations{}, err
	}
	for i, time := range truth.Times {
		if err := s.Observe(time, truth.At(i)); err != nil {
			return Observations{}, err
		}
	}
	return s.Observations(), nil
}

// A Sampler draws noisy observations of a truth that it is shown one state at a
// time, so that the truth need never be held whole.
type Sampler struct {
	layout      *fields.Layout
	rng         *rand.Rand
	instruments []instrument
	drawn       Observations
}

type instrument struct {
	Sampling
	candidates []int
	program    *graph.Program // of the operator, with its result in outputs
	outputs    []float64
	root       *mat.TriDense // of the covariance
}

// samplerStream keeps a sampler's draws apart from other uses of the same seed.
const samplerStream = 0x6f62736572766521

// NewSampler returns a sampler of states with the given layout.
func NewSampler(layout *fields.Layout, seed uint64, instruments ...Sampling) (*Sampler, error) {
	s := &Sampler{layout: layout, rng: rand.New(rand.NewPCG(seed, samplerStream))}
	for _, sampling := range instruments {
		in := instrument{Sampling: sampling}
		if err := in.prepare(layout); err != nil {
			return nil, fmt.Errorf("sampling observations: %w", err)
		}
		s.instruments = append(s.instruments, in)
	}
	return s, nil
}

func (in *instrument) prepare(layout *fields.Layout) (err error) {
	start, end := 0, layout.Size()
	switch {
	case in.Field != "" && in.Operator != nil:
		return errors.New("give a field or an operator, not both")
	case in.Field != "":
		if start, end = layout.Range(in.Field); start == end {
			return unknownField(layout, in.Field)
		}
	case in.Operator != nil:
		if err := checkOperator(in.Operator, end); err != nil {
			return err
		}
		state := graph.Input("state", end)
		if in.program, err = graph.Compile([]graph.Value{state}, []graph.Value{in.Operator.Apply(state)}, graph.Options{}); err != nil {
			return err
		}
		end = in.Operator.Outputs()
		in.outputs = make([]float64, end)
	}
	if k := firstOutside(in.Indices, end-start); k >= 0 {
		return fmt.Errorf("index %d is not between 0 and %d", in.Indices[k], end-start-1)
	}
	for _, i := range in.Indices {
		in.candidates = append(in.candidates, start+i)
	}
	for i := start; in.Indices == nil && i < end; i++ {
		in.candidates = append(in.candidates, i)
	}
	if onLand := OnLand(in.Operator, layout, 1); onLand != nil {
		in.candidates = slices.DeleteFunc(in.candidates, func(i int) bool { return onLand[i] })
	}
	switch {
	case !(in.Probability >= 0 && in.Probability <= 1):
		return fmt.Errorf("the probability is %g, but must be between 0 and 1", in.Probability)
	case in.Count < 0 || in.Count > len(in.candidates):
		return fmt.Errorf("the count is %d, but must be between 0 and the %d values that can be observed", in.Count, len(in.candidates))
	case in.Count > 0 && in.Probability > 0:
		return errors.New("give a count or a probability, not both")
	}
	if in.Operator == nil {
		end = layout.Size()
	}
	return in.prepareNoise(end)
}

func (in *instrument) prepareNoise(outputs int) error {
	_, canSample := in.Noise.(NoiseSampler)
	switch {
	case !(in.Sigma >= 0):
		return fmt.Errorf("sigma is %g, but must not be negative", in.Sigma)
	case in.Sigmas != nil && len(in.Sigmas) != outputs:
		return fmt.Errorf("there are %d sigmas for %d values", len(in.Sigmas), outputs)
	case in.Sigmas != nil && slices.ContainsFunc(in.candidates, func(i int) bool { return !(in.Sigmas[i] >= 0) }):
		return errors.New("every value that can be observed needs a sigma that is not negative")
	case in.Noise != nil && !canSample:
		return fmt.Errorf("noise of type %T has no Perturb method to draw with", in.Noise)
	case in.Covariance == nil:
		return nil
	case in.Noise != nil:
		return errCovarianceNoise
	case in.Covariance.SymmetricDim() != outputs:
		return fmt.Errorf("the covariance has size %d for %d values", in.Covariance.SymmetricDim(), outputs)
	}
	var factor mat.Cholesky
	if !factor.Factorize(in.Covariance) {
		return errNotPositiveDefinite
	}
	in.root = new(mat.TriDense)
	factor.LTo(in.root)
	return nil
}

func unknownField(layout *fields.Layout, name string) error {
	return fmt.Errorf("there is no field %q; the fields are %s", name, strings.Join(layout.Names(), ", "))
}

// Observe has every instrument measure the true state at a time.
func (s *Sampler) Observe(time float64, state []float64) error {
	if len(state) != s.layout.Size() {
		return fmt.Errorf("sampling observations: the state has %d values but the layout has %d", len(state), s.layout.Size())
	}
	state = zeroOnLand(s.layout, state)
	for k := range s.instruments {
		in := &s.instruments[k]
		g := Group{Time: time, Operator: in.Operator, Sigma: in.Sigma, Noise: in.Noise, Instrument: in.Instrument}
		if g.Indices = in.choose(s.rng); len(g.Indices) == 0 {
			continue
		}
		if err := in.measure(s.rng, &g, state); err != nil {
			return fmt.Errorf("sampling %s: %w", g.Label(), err)
		}
		s.drawn.Groups = append(s.drawn.Groups, g)
	}
	return nil
}

// Observations returns all that has been observed so far.
func (s *Sampler) Observations() Observations { return s.drawn }

func (in *instrument) choose(rng *rand.Rand) []int {
	all := in.candidates
	switch {
	case in.Count > 0:
		for i := range in.Count {
			j := i + rng.IntN(len(all)-i)
			all[i], all[j] = all[j], all[i]
		}
		chosen := slices.Clone(all[:in.Count])
		slices.Sort(chosen)
		return chosen
	case in.Probability > 0:
		var chosen []int
		for _, i := range all {
			if rng.Float64() < in.Probability {
				chosen = append(chosen, i)
			}
		}
		return slices.Clone(chosen) // without spare capacity
	}
	return all
}

func (in *instrument) measure(rng *rand.Rand, g *Group, state []float64) error {
	if in.program != nil {
		if err := in.program.Run([][]float64{state}, [][]float64{in.outputs}); err != nil {
			return err
		}
		state = in.outputs
	}
	g.Values = make([]float64, len(g.Indices))
	for k, i := range g.Indices {
		g.Values[k] = state[i]
		if in.Sigmas != nil {
			g.Sigmas = append(g.Sigmas, in.Sigmas[i])
		}
	}
	if in.root != nil {
		in.addCorrelatedNoise(rng, g)
		return nil
	}
	noise, ok := in.Noise.(NoiseSampler)
	if ok && g.Sigmas == nil {
		return noise.Perturb(rng, g.Values, in.Sigma)
	}
	for k := range g.Values {
		if !ok {
			g.Values[k] += g.SigmaAt(k) * rng.NormFloat64()
		} else if err := noise.Perturb(rng, g.Values[k:k+1], g.Sigmas[k]); err != nil {
			return err
		}
	}
	return nil
}

// addCorrelatedNoise draws noise for all the outputs, and uses the observed part.
func (in *instrument) addCorrelatedNoise(rng *rand.Rand, g *Group) {
	size := in.Covariance.SymmetricDim()
	white, noise := mat.NewVecDense(size, nil), mat.NewVecDense(size, nil)
	for i := range size {
		white.SetVec(i, rng.NormFloat64())
	}
	noise.MulVec(in.root, white)
	everything := len(g.Indices) == size
	for k, i := range g.Indices {
		g.Values[k] += noise.AtVec(i)
		everything = everything && k == i
	}
	if g.Covariance = in.Covariance; !everything {
		block := new(mat.SymDense)
		block.SubsetSym(in.Covariance, g.Indices)
		g.Covariance = block
	}
}
