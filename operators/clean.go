package operators

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/fields/prob"
)

var (
	errCovarianceNoise     = errors.New("a covariance needs Gaussian noise; give sigmas, or leave out the distribution")
	errNotPositiveDefinite = errors.New("the observation covariance is not positive definite")
)

// Clean validates the observations for a state of the given size. It returns
// them sorted by time and without missing values, and the number that were
// missing. Groups that lack nothing share their slices with o.
func (o Observations) Clean(stateSize int) (clean Observations, skipped int, err error) {
	clean.Groups = make([]Group, 0, len(o.Groups))
	checked := checked{}
	for _, g := range o.Groups {
		if len(g.Values) == 0 && len(g.Indices) == 0 {
			continue
		}
		count := len(g.Values)
		err := checked.shape(&g, stateSize)
		if err == nil && slices.ContainsFunc(g.Values, math.IsNaN) {
			g, err = g.withoutMissing()
		}
		if err == nil && len(g.Values) > 0 {
			err = checked.values(&g)
		}
		if err != nil {
			return Observations{}, 0, fmt.Errorf("%s: %w", g.Label(), err)
		}
		if skipped += count - len(g.Values); len(g.Values) > 0 {
			clean.Groups = append(clean.Groups, g)
		}
	}
	byTime := func(a, b Group) int { return cmp.Compare(a.Time, b.Time) }
	if !slices.IsSortedFunc(clean.Groups, byTime) {
		slices.SortStableFunc(clean.Groups, byTime)
	}
	return clean, skipped, nil
}

// Label names the group for messages.
func (g *Group) Label() string {
	if g.Instrument == "" {
		return fmt.Sprintf("observations at time %.13g", g.Time)
	}
	return fmt.Sprintf("observations of %q at time %.13g", g.Instrument, g.Time)
}

// checked remembers the operators and covariances that are known to be valid,
// since thousands of groups may share one.
type checked map[checkedKey]bool

type checkedKey struct {
	value any
	size  int
}

func (c checked) once(value any, size int, check func() error) error {
	if !reflect.ValueOf(value).Comparable() {
		return check()
	}
	if key := (checkedKey{value, size}); !c[key] {
		c[key] = true
		return check()
	}
	return nil
}

// shape checks a group's times and lengths, and dates a group of several times
// by the last of them.
func (c checked) shape(g *Group, stateSize int) error {
	outputs, count := stateSize, len(g.Values)
	if len(g.Times) > 0 {
		g.Time = slices.Max(g.Times)
		if len(g.Weights) == 0 {
			outputs *= len(g.Times)
		}
	}
	if g.Time*0 != 0 || firstNotFinite(g.Times) >= 0 || firstNotFinite(g.Weights) >= 0 {
		return errors.New("times and their weights must be finite")
	}
	if g.Operator != nil {
		if err := c.once(g.Operator, outputs, func() error { return checkOperator(g.Operator, outputs) }); err != nil {
			return err
		}
		outputs = g.Operator.Outputs()
	}
	switch {
	case len(g.Weights) > 0 && len(g.Weights) != len(g.Times):
		return fmt.Errorf("there are %d weights for %d times", len(g.Weights), len(g.Times))
	case g.Indices == nil && count != outputs:
		return fmt.Errorf("there are %d values but %d could be observed; give Indices, or NaN for the missing ones", count, outputs)
	case g.Indices != nil && len(g.Indices) != count:
		return fmt.Errorf("there are %d indices for %d values", len(g.Indices), count)
	case g.Sigmas != nil && len(g.Sigmas) != count:
		return fmt.Errorf("there are %d sigmas for %d values", len(g.Sigmas), count)
	case g.Covariance != nil && g.Covariance.SymmetricDim() != count:
		return fmt.Errorf("the covariance has size %d for %d values", g.Covariance.SymmetricDim(), count)
	case g.Covariance != nil && g.Noise != nil:
		return errCovarianceNoise
	}
	if k := firstOutside(g.Indices, outputs); k >= 0 {
		return fmt.Errorf("index %d is not between 0 and %d", g.Indices[k], outputs-1)
	}
	if noise, ok := g.Noise.(Additive); ok {
		if noise.Distribution == nil {
			return errors.New("the additive noise has no distribution")
		}
		return prob.Check(noise.Distribution, count)
	}
	return nil
}

// values checks the values of a group that has none missing, and their noise.
func (c checked) values(g *Group) error {
	if i := firstNotFinite(g.Values); i >= 0 {
		return fmt.Errorf("value %d is %g; mark a missing value with NaN", g.Output(i), g.Values[i])
	}
	switch noise := g.Noise.(type) {
	case nil:
	case LogNormal:
		if least := slices.Min(g.Values); least <= 0 {
			return fmt.Errorf("log-normal noise needs positive values, but one is %g", least)
		}
	case StudentT:
		if !(noise.Nu >= 0) {
			return fmt.Errorf("the degrees of freedom are %g, but must be positive", noise.Nu)
		}
	case Huber:
		if !(noise.Threshold >= 0) {
			return fmt.Errorf("the Huber threshold is %g, but must be positive", noise.Threshold)
		}
	default:
		if g.Sigma == 0 && g.Sigmas == nil {
			return nil // the density has its own scale
		}
	}
	if g.Covariance != nil {
		return c.once(g.Covariance, 0, func() error {
			if !new(mat.Cholesky).Factorize(g.Covariance) {
				return errNotPositiveDefinite
			}
			return nil
		})
	}
	for i := range max(len(g.Sigmas), 1) {
		if sigma := g.SigmaAt(i); !(sigma > 0) || math.IsInf(sigma, 0) {
			return fmt.Errorf("sigma is %g, but must be a positive standard deviation", sigma)
		}
	}
	return nil
}

func (g *Group) withoutMissing() (Group, error) {
	var present []int
	for i, v := range g.Values {
		if !math.IsNaN(v) {
			present = append(present, i)
		}
	}
	return g.Subset(present)
}

// Subset returns a group of the values at the given positions, with their part
// of the noise.
func (g *Group) Subset(keep []int) (Group, error) {
	part := *g
	part.Values, part.Indices = make([]float64, len(keep)), make([]int, len(keep))
	part.Sigmas, part.Covariance = nil, nil
	for k, i := range keep {
		part.Values[k], part.Indices[k] = g.Values[i], g.Output(i)
		if g.Sigmas != nil {
			part.Sigmas = append(part.Sigmas, g.Sigmas[i])
		}
	}
	if len(keep) == 0 {
		return part, nil
	}
	if g.Covariance != nil {
		block := new(mat.SymDense)
		block.SubsetSym(g.Covariance, keep)
		part.Covariance = block
	}
	if noise, ok := g.Noise.(Additive); ok {
		marginal, err := prob.Marginal(noise.Distribution, keep)
		if err != nil {
			return part, err
		}
		part.Noise = Additive{marginal}
	}
	return part, nil
}
