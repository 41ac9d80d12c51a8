package assimilation

import (
	"fmt"
	"slices"
	"time"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/memory"
	"github.com/reckon-da/reckon/assimilation/internal/sea"
	"github.com/reckon-da/reckon/assimilation/internal/timeline"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// prepared is a validated Problem, and the output of one run of it. Its
// Observations are clean and lie on the axis, and its Dynamics have the
// Problem's Parameters as their defaults. It has the variables at sea alone.
type prepared struct {
	Problem
	method  string
	sea     *sea.Map
	layout  *fields.Layout
	size    int
	axis    timeline.Axis
	forcing *simulators.Forcing

	// The parameters to estimate, or nil, and their prior. A sigma of 0 is flat.
	estimate                    *fields.Layout
	estimateMean, estimateSigma []float64

	// wholeModel is the Dynamics with their land.
	wholeModel simulators.Dynamics

	// trajectory is the first guess's, whose first state FirstGuess now holds.
	trajectory *fields.State
	grace      grace

	result   *Result
	emitted  int
	lastSave time.Time
	digest   uint64
}

// prepare validates p. The method's name and settings tell its restarts from others.
func prepare(p Problem, method string) (*prepared, error) {
	if p.Dynamics == nil {
		return nil, fault.Inputf("the problem has no Dynamics")
	}
	s := &prepared{Problem: p, method: method, result: &Result{}, lastSave: time.Now()}
	s.Compute = graph.Options{Backend: p.Compute.Backend, Precision: p.Compute.Precision, Serial: p.Compute.Serial}
	for _, step := range []func() error{
		s.prepareModel, s.prepareParameters, s.checkSettings, s.leaveOutLand, s.checkErrors, s.prepareObservations,
		s.prepareForcing, s.prepareTrajectory, s.warnOfChangedStart,
	} {
		if err := step(); err != nil {
			return nil, fault.Input(err)
		}
	}
	if err := s.requireMemory(0, "the analysis"); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *prepared) prepareModel() error {
	if err := simulators.Validate(s.Dynamics); err != nil {
		return err
	}
	s.layout = s.Dynamics.Layout()
	s.size = s.layout.Size()
	return nil
}

// priorSize is the length of what the background describes: the state, or its latent vector.
func (s *prepared) priorSize() int {
	if s.Decoder != nil {
		return s.Decoder.LatentSize()
	}
	return s.size
}

func (s *prepared) checkSettings() error {
	switch {
	case s.Forecast < 0 || s.Forecast > timeline.MaxSteps:
		return fmt.Errorf("the forecast is %d steps long, but must be between 0 and %d", s.Forecast, timeline.MaxSteps)
	case s.Memory < 0:
		return fmt.Errorf("the memory budget is %d bytes, but must not be negative", s.Memory)
	case !(s.BackgroundCheck >= 0):
		return fmt.Errorf("the background check is %g standard deviations, but must not be negative", s.BackgroundCheck)
	}
	priorSize := s.priorSize()
	if s.Decoder != nil {
		if priorSize < 1 {
			return fmt.Errorf("the decoder's latent size is %d, but must be positive", priorSize)
		}
		state := s.Decoder.Decode(graph.Input("latent", priorSize))
		if err := state.Err(); err != nil {
			return fmt.Errorf("decoder: %w", err)
		}
		if state.Size() != s.size {
			return fmt.Errorf("the decoder returns %d values, but the model's state has %d", state.Size(), s.size)
		}
	}
	return s.FirstGuess.Check(s.layout)
}

func (s *prepared) checkErrors() error {
	if s.Background != nil {
		if err := prob.Check(s.Background, s.priorSize()); err != nil {
			return fmt.Errorf("background: %w", err)
		}
	}
	if s.ModelError != nil {
		if err := prob.Check(s.ModelError, s.size); err != nil {
			return fmt.Errorf("model error: %w", err)
		}
	}
	return nil
}

func (s *prepared) prepareObservations() error {
	clean, missing, onLand, err := s.cleanAtSea(s.Observations)
	if err != nil {
		return err
	}
	if err := s.prepareAxis(); err != nil {
		return err
	}
	present := clean.Count()
	outside := func(t float64) bool { return !s.axis.Contains(t) }
	clean.Groups = slices.DeleteFunc(clean.Groups, func(g operators.Group) bool {
		return outside(g.Time) || slices.ContainsFunc(g.Times, outside)
	})
	used, first, last := clean.Count(), s.axis.Times[0], s.axis.Times[s.axis.Steps()]
	switch {
	case used == 0 && present > 0:
		return fmt.Errorf("none of the %d observed values lies on the time axis, from time %.13g to %.13g", present, first, last)
	case used == 0 && onLand > 0 && s.Background == nil:
		return fmt.Errorf("all %d observed values lie on land, and there is no background; check their positions and the mask", onLand)
	case used == 0 && onLand > 0:
		s.warn("all %d observed values lie on land, and were skipped; check their positions and the mask", onLand)
	case used == 0 && s.Background == nil:
		return fmt.Errorf("there are no observed values, and no background")
	case used < present:
		s.warn("%d observed values lie outside the time axis, from time %.13g to %.13g, and were skipped", present-used, first, last)
	}
	s.Observations = clean
	s.result.ObservationsUsed, s.result.ObservationsSkipped = used, missing+onLand+present-used
	return nil
}

// prepareAxis uses the observations as given, since a time at which every value
// is missing still belongs to the default axis.
func (s *prepared) prepareAxis() (err error) {
	if s.Times == nil {
		s.axis, err = timeline.Regular(s.Observations, s.Dynamics.TimeStep())
	} else {
		s.axis, err = timeline.Through(s.Times, s.Observations, s.Dynamics)
	}
	return err
}

// prepareForcing fails now if the forcing would run out later.
func (s *prepared) prepareForcing() (err error) {
	if s.forcing, err = simulators.ForcingFor(s.Dynamics, s.Forcing); err != nil || s.forcing == nil {
		return err
	}
	steps := s.axis.Steps()
	if steps+s.Forecast == 0 {
		return nil
	}
	lastStart := s.axis.Times[steps] + float64(s.Forecast-1)*s.axis.Step
	if s.Forecast == 0 {
		lastStart = s.axis.Times[steps-1]
	}
	values := make([]float64, s.forcing.Size())
	if err := s.forcing.At(s.axis.Times[0], values); err != nil {
		return err
	}
	return s.forcing.At(lastStart, values)
}

func (s *prepared) warn(format string, a ...any) {
	if warning := fmt.Sprintf(format, a...); !slices.Contains(s.result.Warnings, warning) {
		s.result.Warnings = append(s.result.Warnings, warning)
	}
}

// memoryBudget is the number of bytes that stored states may take.
func (s *prepared) memoryBudget() int64 {
	if s.Memory > 0 {
		return s.Memory
	}
	return min(1_500_000_000, memory.Limit()/4)
}

// requireMemory refuses a job that cannot hold the given bytes of working memory
// beside its observations and its Result.
func (s *prepared) requireMemory(bytes int64, what string) error {
	// The Result holds the analysis, and its spread or the first guess.
	output := 8 * int64(s.sea.Whole.Size()) * int64(2*s.kept(s.analysisTimes())+s.kept(s.Forecast))
	need, limit := bytes+output+16*int64(s.result.ObservationsUsed), memory.Limit()
	if need <= limit {
		return nil
	}
	remedy := "use a smaller state or ensemble, or shorter windows"
	if output > bytes {
		remedy = memory.Format(output) + " of that is output, so keep fewer times (output.every, or Hooks.Keep)"
	}
	return memoryError{fault.Inputf("%s needs %s of memory, but there is %s; %s", what, memory.Format(need), memory.Format(limit), remedy)}
}
