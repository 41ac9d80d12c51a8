package experiment

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/simulators"
)

// keptLand is land as the first release had it, which its restarts need: the variables stay in the
// state, start at zero where a file of the prior lacks them, and are missing only in the results.
type keptLand struct {
	gaps    []int
	inModel bool // the model has land of its own, which that release estimated like the sea
}

// MarkFingerprint tells the restarts of a run that leaves land out from those of one that keeps it, or has none.
func (s *Setup) MarkFingerprint(fingerprint string) string {
	if s.Layout.Land() == nil {
		return fingerprint
	}
	return fingerprint + " at sea"
}

// BuildKeepingLand is [File.Build] for a restart whose fingerprint has no mark. Without land, the two are the same.
func (f *File) BuildKeepingLand(ctx context.Context, progress func(assimilation.Progress)) (*Setup, error) {
	return f.build(ctx, progress, nil, (*builder).buildModel, (*builder).keepLand, (*builder).buildMethod, (*builder).buildData, (*builder).buildProblem)
}

// KeepsLand reports whether there is land in the state that the method solves for.
func (s *Setup) KeepsLand() bool { return s.kept != nil && (s.kept.inModel || len(s.kept.gaps) > 0) }

// MaskLand makes a state missing on land, whether that is left out or kept.
func (s *Setup) MaskLand(state []float64) {
	s.Layout.FillLand(state, math.NaN())
	if s.kept != nil {
		for _, i := range s.kept.gaps {
			state[i] = math.NaN()
		}
	}
}

// keepLand takes the place of findLand.
func (b *builder) keepLand(context.Context) error {
	b.kept = &keptLand{}
	model, err := b.keepModelLand(b.Problem.Dynamics)
	b.Problem.Dynamics, b.Layout, b.env.Layout = model, model.Layout(), model.Layout()
	return b.Model.At.Wrap(err)
}

// keepModelLand makes sea of a model's own land, if the run keeps land.
func (b *builder) keepModelLand(d simulators.Dynamics) (simulators.Dynamics, error) {
	if b.kept == nil || d.Layout().Land() == nil {
		return d, nil
	}
	b.kept.inModel = true
	list := d.Layout().Fields()
	for i := range list {
		list[i].Land = nil
	}
	layout, err := fields.NewLayout(list...)
	return coastal{d, layout}, err
}

// keepGaps puts zero where a file of the prior has no value at all, if the run keeps land.
func (b *builder) keepGaps(source Source, series *dataset.Series) {
	if b.kept == nil {
		return
	}
	known := len(b.kept.gaps)
	b.kept.gaps = slices.Compact(slices.Sorted(slices.Values(append(b.kept.gaps, series.FillLand(0)...))))
	if added := len(b.kept.gaps) - known; added > 0 {
		b.Warnings = append(b.Warnings, fmt.Sprintf(landWarning, source.File, added, b.Layout.Size()))
	}
}

// priorState reads a background or first guess at the start.
func (b *builder) priorState(source Source) ([]float64, error) {
	return b.stateAt(source, b.Layout, b.Problem.Times[0], func(s Source, reader *dataset.Reader, layout *fields.Layout, frame int) ([]float64, error) {
		if b.kept == nil {
			return priorFrame(s, reader, layout, frame)
		}
		members, err := membersAt(s, reader, layout, frame)
		if err != nil {
			return nil, err
		}
		b.keepGaps(s, &dataset.Series{State: *members})
		return meanOf(members), nil // no gap is left, since these very files began the run
	})
}
