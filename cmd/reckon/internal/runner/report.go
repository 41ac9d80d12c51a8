package runner

import (
	"io"
	"math"
	"slices"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/assimilation/report"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/program"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/atomicfile"
	"github.com/reckon-da/reckon/operators"
)

func (r *run) writeReport(path string, result *assimilation.Result, summary *Summary) error {
	page := report.Run{
		Title: r.setup.Heading(), Clock: r.setup.Clock, Scores: r.tally.Scores.curves(), Costs: result.Costs,
		RankHistogram: summary.RankHistogram, Warnings: summary.Warnings,
		Settings: r.setup.Settings(), Version: program.Version(),
	}
	if result.Scores != nil {
		page.Innovations = result.Scores.Innovations
	}
	for _, row := range summary.Table() {
		page.Summary = append(page.Summary, report.Entry{Name: row[0], Value: row[1]})
	}
	layout := r.setup.Layout
	frames := 2 + (r.tally.Times+r.tally.Forecasts)/r.reportStride()
	extend := func(states **fields.State, time float64, values []float64) {
		if values != nil && *states == nil {
			*states = &fields.State{Layout: layout, Data: make([]float64, 0, frames*layout.Size())}
		}
		if values != nil {
			(*states).Times, (*states).Data = append((*states).Times, time), append((*states).Data, values...)
		}
	}
	err := r.spool.replay(forReport, func(f frame) error {
		if f.std == nil && r.tally.HasStd {
			f.std = slices.Repeat([]float64{math.NaN()}, layout.Size())
		}
		extend(&page.Analysis, f.time, f.mean)
		extend(&page.Std, f.time, f.std)
		extend(&page.Truth, f.time, f.truth)
		return nil
	})
	if err != nil {
		return err
	}
	page.Observations = experiment.Records(r.drawnObservations(page.Analysis.Times), r.setup.Clock)
	for _, instrument := range r.setup.Instruments {
		if instrument.Stations != nil && instrument.Stations.Len() > page.Observations.Len() {
			page.Observations, page.Sigma = instrument.Stations, instrument.Sigma
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error { return report.Write(w, page) })
}

// drawnObservations picks the direct observations of the state: all, or if they are too many, those at the given times.
func (r *run) drawnObservations(times []float64) []operators.Group {
	observations := r.setup.Problem.Observations
	few := observations.Count() <= reportValues
	margin := r.setup.Problem.Dynamics.TimeStep() / 2
	var drawn []operators.Group
	for _, group := range observations.Groups {
		i, _ := slices.BinarySearch(times, group.Time-margin)
		if group.Operator == nil && group.Times == nil && (few || i < len(times) && times[i] < group.Time+margin) {
			drawn = append(drawn, group)
		}
	}
	return drawn
}

func (s *scores) curves() []report.Curve {
	all := []report.Curve{{Name: "analysis error"}, {Name: "first-guess error"}, {Name: "spread"}}
	for _, point := range s.Curve {
		for i, squares := range []average{point.Error, point.Guess, point.Variance} {
			if value := squares.root(); finite(value) != nil {
				all[i].X, all[i].Y = append(all[i].X, point.Time.mean()), append(all[i].Y, value)
			}
		}
	}
	var drawn []report.Curve
	for _, curve := range all {
		if curve.X != nil {
			drawn = append(drawn, curve)
		}
	}
	return drawn
}
