package assimilation

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/restartfile"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph/optim"
)

// restartHeader is the part of a restart that every method shares.
type restartHeader struct {
	Digest                           uint64
	Emitted                          int
	Cost, LogLikelihood              float64
	Converged                        bool
	Stop                             optim.Stop
	Iterations, Evaluations, Windows int
	Used, Skipped, Rejected          int
	Warnings                         []string
}

// restartDue says whether the method should save a restart now.
func (s *prepared) restartDue(ctx context.Context) bool {
	r := s.Hooks.Restart
	return r.Save != nil && (ctx.Err() != nil || time.Since(s.lastSave) >= cmp.Or(r.Every, time.Minute))
}

func (r *Result) series() []**fields.State {
	return []**fields.State{&r.Analysis, &r.Std, &r.FirstGuess, &r.Forecast}
}

// saveRestart saves the Result so far with the method's own state: meta, which
// gob must be able to encode, and arrays.
func (s *prepared) saveRestart(meta any, arrays ...[]float64) error {
	r := s.result
	header := restartHeader{
		Digest: s.problemDigest(), Emitted: s.emitted, Cost: r.Cost, LogLikelihood: r.LogLikelihood,
		Converged: r.Converged, Stop: r.Stop, Iterations: r.Iterations, Evaluations: r.Evaluations, Windows: r.Windows,
		Used: r.ObservationsUsed, Skipped: r.ObservationsSkipped, Rejected: r.ObservationsRejected, Warnings: r.Warnings,
	}
	all := [][]float64{r.Costs}
	for _, series := range r.series() {
		state := cmp.Or(*series, &fields.State{})
		all = append(all, state.Times, state.Data)
	}
	err := s.Hooks.Restart.Save(func(w io.Writer) error {
		return restartfile.Write(w, []any{header, meta}, append(all, arrays...))
	})
	if err != nil {
		return fmt.Errorf("saving a restart: %w", err)
	}
	s.lastSave = time.Now()
	return nil
}

// loadRestart restores the Result and meta, and returns the method's arrays, if
// the problem has a restart to resume from.
func (s *prepared) loadRestart(meta any) (arrays [][]float64, resumed bool, err error) {
	if s.Hooks.Restart.From == nil {
		return nil, false, nil
	}
	file, err := restartfile.Read(s.Hooks.Restart.From)
	if err != nil {
		return nil, false, fault.Inputf("%w; run from the start", err)
	}
	r := s.result
	var h restartHeader
	if file.Decode(0, &h) != nil || h.Digest != s.problemDigest() || file.Decode(1, meta) != nil || len(file.Arrays) <= 2*len(r.series()) {
		return nil, false, fault.ErrOtherRestart
	}
	s.emitted, r.Cost, r.LogLikelihood, r.Converged, r.Stop = h.Emitted, h.Cost, h.LogLikelihood, h.Converged, h.Stop
	r.Iterations, r.Evaluations, r.Windows, r.Warnings = h.Iterations, h.Evaluations, h.Windows, h.Warnings
	r.ObservationsUsed, r.ObservationsSkipped, r.ObservationsRejected = h.Used, h.Skipped, h.Rejected
	r.Costs, arrays = file.Arrays[0], file.Arrays[1:]
	for _, series := range r.series() {
		if arrays[0] != nil {
			*series = &fields.State{Layout: s.sea.Whole, Times: arrays[0], Data: arrays[1]}
		}
		arrays = arrays[2:]
	}
	return arrays, true, nil
}

// settingsText names a struct and its fields that are set. A field that a later release adds
// leaves it unchanged, so stored restarts still match.
func settingsText(settings any) string {
	v := reflect.Indirect(reflect.ValueOf(settings))
	var set []string
	for field, value := range v.Fields() {
		if !value.IsZero() {
			set = append(set, fmt.Sprintf("%s:%v", field.Name, value))
		}
	}
	slices.Sort(set)
	return fmt.Sprintf("%v{%s}", v.Type(), strings.Join(set, " "))
}

// problemDigest summarises what can be read of the problem and the method, to
// tell whether a restart belongs to them.
func (s *prepared) problemDigest() uint64 {
	if s.digest != 0 {
		return s.digest
	}
	text := fnv.New64a()
	_, _ = fmt.Fprint(text, s.method, s.layout.Names(), s.size, s.Seed, max(s.Hooks.Keep, 1), s.Hooks.Keep < 0,
		s.Compute.Precision, s.BackgroundCheck, s.BackgroundOnGuess, s.Parameters, s.FirstGuess.Method, s.FirstGuess.Defaults)
	for _, prior := range s.Estimate {
		_, _ = fmt.Fprint(text, settingsText(prior))
	}
	s.digest = text.Sum64()
	mix := func(values ...float64) {
		for _, v := range values {
			s.digest = (s.digest ^ s.digest>>32 ^ math.Float64bits(v)) * 0x9e3779b97f4a7c15
		}
	}
	for _, i := range s.sea.Whole.Land() {
		mix(float64(i))
	}
	mix(s.axis.Times...)
	mix(s.FirstGuess.State...)
	for _, d := range []prob.Distribution{s.Background, s.ModelError} {
		g, _ := prob.AsGaussian(d)
		mix(g.Sigma)
		mix(g.Sigmas...)
		mix(g.Mean...)
	}
	for i := range s.Observations.Groups {
		g := &s.Observations.Groups[i]
		mix(g.Time, g.Sigma)
		mix(g.Sigmas...)
		mix(g.Values...)
	}
	return s.digest
}
