package particle

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/assimilation/internal/linalg"
)

const (
	// fewParticles is the effective number below which they have collapsed.
	fewParticles = 5
	// A long run forgets a collapse, and so may have one in every forgivenCycles analyses.
	forgivenCycles = 50
	// maxSamplingError is the variance of a mean's sampling error, over the stated variance, that earns a warning.
	maxSamplingError = 0.5
	// compounding allows for errors of the spread, which misweigh later values. It is measured against the Kalman filter.
	compounding = 3
)

func (f *Filter) tooFew(effective float64) bool {
	return effective < min(fewParticles, float64(f.Members)/2)
}

// uncertain says which columns differ among the particles.
func uncertain(x linalg.Matrix) []bool {
	differs := make([]bool, x.Cols)
	for j := range differs {
		differs[j] = columnsDiffer(x.Block(1, x.Rows).Columns(j, j+1), x.Block(0, x.Rows-1).Columns(j, j+1))
	}
	return differs
}

// noteRenewal takes a few particles before a step and after it. Noise may renew any variable that the step changes.
func (f *Filter) noteRenewal(before, after linalg.Matrix) {
	if f.Model.Error == nil && f.Model.Draws() == 0 {
		return
	}
	for j, unrenewed := range f.progress.Unrenewed {
		f.progress.Unrenewed[j] = unrenewed && !columnsDiffer(before.Columns(j, j+1), after.Columns(j, j+1))
	}
}

// noteAnalysis takes the effective number of particles and their spread, as they were before it.
func (f *Filter) noteAnalysis(effectiveBefore float64, before []float64) error {
	p, effective := &f.progress, f.effective()
	if p.Cycle++; f.tooFew(effective) {
		p.Collapses++
	}
	if p.Fewest == 0 || effective < p.Fewest {
		p.Fewest = effective
	}
	_, after, err := f.Moments()
	for j, unrenewed := range p.Unrenewed {
		if unrenewed && !p.Ties.bystander(j) && before[j] > 0 {
			// New weights add to the error of the mean. Old errors shrink as the variance
			// does, apart from what uneven weights take from it by chance.
			added := max(1/effective-1/effectiveBefore, 0)
			narrowing := after[j] * after[j] / (before[j] * before[j]) * (1 + 2*added)
			p.SamplingError[j] = p.SamplingError[j]*narrowing + compounding*added
		}
	}
	return err
}

// Warnings says whether the particles were too few.
func (f *Filter) Warnings() (warnings []string) {
	p := &f.progress
	if forgivenCycles*p.Collapses > p.Cycle || f.effective() < 2 && f.tooFew(f.effective()) {
		warnings = append(warnings, fmt.Sprintf("the particles collapsed at %d of %d analyses, to as few as %.2g effective ones of %d, "+
			"so their mean and spread cannot be trusted; use more particles, or etkf", p.Collapses, p.Cycle, max(p.Fewest, 1), f.Members))
	} else if warning := f.impoverishment(); warning != "" {
		warnings = append(warnings, warning)
	}
	if 100*p.Rescues > p.Cycle {
		warnings = append(warnings, fmt.Sprintf("at %d of %d analyses the observations lay far outside the particles, which were widened to reach them; "+
			"use more particles, or a background check if those were outliers", p.Rescues, p.Cycle))
	}
	return warnings
}

// impoverishment describes the first variable that resampling has worn out, if there is one.
func (f *Filter) impoverishment() string {
	x, err := f.Store.ByMember()
	for j, unrenewed := range f.progress.Unrenewed {
		if err != nil || !unrenewed || f.progress.Ties.bystander(j) {
			continue
		}
		if distinct := distinctValues(x.Column(nil, j), slices.Clone(f.progress.Weights)); f.Bandwidth == 0 && f.tooFew(distinct) {
			return fmt.Sprintf("the particles have collapsed onto about %.2g values of %s, which no noise renews; "+
				"give the jitter a bandwidth, or use more particles", distinct, f.Model.Label(j))
		}
		if variance := f.progress.SamplingError[j]; variance > maxSamplingError {
			return fmt.Sprintf("the particles are too few for %s, which no noise renews: resampling may have moved its mean by %.2g "+
				"standard deviations, and collapsed its spread; use more particles, or etkf", f.Model.Label(j), math.Sqrt(variance))
		}
	}
	return ""
}

// distinctValues returns the effective number of particles, counting equal values as one. It overwrites its arguments.
func distinctValues(values, weights []float64) float64 {
	stat.SortWeighted(values, weights)
	for i := 1; i < len(values); i++ {
		if values[i] == values[i-1] {
			weights[i], weights[i-1] = weights[i]+weights[i-1], 0
		}
	}
	return 1 / floats.Dot(weights, weights)
}
