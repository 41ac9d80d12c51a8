package runner

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/program"
	"github.com/reckon-da/reckon/graph/optim"
)

// summaryFormat is the version of summary.json. Keys may be added without changing it.
const summaryFormat = 1

// Summary is the contents of summary.json. Whatever does not apply is left out.
type Summary struct {
	Format     int    `json:"format"`
	Version    string `json:"version"`
	Experiment string `json:"experiment"`
	Model      string `json:"model"`
	Method     string `json:"method"`
	Seed       uint64 `json:"seed"`

	Cost          *float64 `json:"cost,omitempty"`
	Converged     *bool    `json:"converged,omitempty"`
	Stop          string   `json:"stop,omitempty"`
	Iterations    *int     `json:"iterations,omitempty"`
	Evaluations   int      `json:"evaluations,omitempty"`
	Windows       int      `json:"windows,omitempty"`
	LogLikelihood *float64 `json:"log_likelihood,omitempty"`

	ObservationsUsed     int `json:"observations_used"`
	ObservationsSkipped  int `json:"observations_skipped"`
	ObservationsRejected int `json:"observations_rejected"`

	RMSE           *float64           `json:"rmse,omitempty"`
	FirstGuessRMSE *float64           `json:"first_guess_rmse,omitempty"`
	RMSEByField    map[string]float64 `json:"rmse_by_field,omitempty"`
	RMSEAnalysis   *float64           `json:"rmse_analysis,omitempty"`
	ForecastRMSE   *float64           `json:"forecast_rmse,omitempty"`
	Spread         *float64           `json:"spread,omitempty"`
	CRPS           *float64           `json:"crps,omitempty"`
	InnovationMean *float64           `json:"innovation_mean,omitempty"`
	InnovationRMS  *float64           `json:"innovation_rms,omitempty"`
	RankHistogram  []int              `json:"rank_histogram,omitempty"`

	Parameters   map[string][]float64  `json:"parameters,omitempty"`
	ParameterStd map[string][]float64  `json:"parameter_std,omitempty"`
	Published    *experiment.Published `json:"published,omitempty"`
	Warnings     []string              `json:"warnings,omitempty"`
	Seconds      float64               `json:"seconds"`

	// Result is the method's own.
	Result *assimilation.Result `json:"-"`

	fields, parameters []string // in the model's and the file's order
}

// finite is nil for what JSON cannot hold.
func finite(value float64) *float64 {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return nil
	}
	return &value
}

func summarize(setup *experiment.Setup, result *assimilation.Result, s *scores) *Summary {
	summary := &Summary{
		Format: summaryFormat, Version: program.Version(), Experiment: setup.Heading(),
		Model: setup.Model.Name, Method: setup.Method.Name, Seed: setup.Seed,
		Stop: string(result.Stop), Evaluations: result.Evaluations, Windows: result.Windows,
		ObservationsUsed: result.ObservationsUsed, ObservationsRejected: result.ObservationsRejected,
		ObservationsSkipped: result.ObservationsSkipped + setup.Skipped,
		RMSE:                finite(s.Error.root()), FirstGuessRMSE: finite(s.Guess.root()), ForecastRMSE: finite(s.Forecast.root()),
		RMSEAnalysis: finite(s.Analyses.mean()), Spread: finite(s.Spread.mean()), RMSEByField: map[string]float64{},
		Parameters: result.Parameters, ParameterStd: result.ParameterStd, Published: setup.Published, Warnings: slices.Concat(setup.Warnings, result.Warnings),
		fields: setup.Layout.Names(), Result: result,
	}
	for _, prior := range setup.Problem.Estimate {
		if result.Parameters[prior.Name] == nil {
			summary.Warnings = append(summary.Warnings, fmt.Sprintf("the method left no estimate of %s in Result.Parameters", prior.Name))
		} else {
			summary.parameters = append(summary.parameters, prior.Name)
		}
	}
	if result.HasCost {
		summary.Cost, summary.Converged, summary.Iterations = finite(result.Cost), &result.Converged, &result.Iterations
	}
	if advice := explainStop(result); advice != "" {
		summary.Warnings = append(summary.Warnings, advice)
	}
	if result.HasLogLikelihood {
		summary.LogLikelihood = finite(result.LogLikelihood)
	}
	summary.addFilterScores(result.Scores)
	for i, errors := range s.ByField {
		if rmse := finite(errors.root()); rmse != nil {
			summary.RMSEByField[summary.fields[i]] = *rmse
		}
	}
	if setup.Truth != nil && s.Error.Count == 0 {
		summary.Warnings = append(summary.Warnings, "the truth has no value at any time of the analysis, so nothing is scored")
	}
	for i, warning := range summary.Warnings {
		summary.Warnings[i] = setup.Dated(warning)
	}
	return summary
}

// explainStop says how near a search that did not converge had come, and what to do about it.
// A method that stops for a reason of its own gives its own warning.
func explainStop(result *assimilation.Result) string {
	if result.Stop == optim.NoProgress || result.Stop == optim.Stalled {
		return "the search stopped before it converged, as it does at a kink of the model or at the limit of its precision; " +
			program.Named(`"reckon check" tests the gradient`)
	}
	if result.Stop != optim.IterationLimit {
		return ""
	}
	const remedy = "raise method.max_iterations to go further"
	if result.Windows > 1 {
		return "the search stopped at its limit of iterations in one or more windows; " + remedy
	}
	costs, trend := result.Costs, ""
	if last := min(10, len(costs)-1); last > 0 && costs[len(costs)-1-last] != 0 {
		before, now := costs[len(costs)-1-last], costs[len(costs)-1]
		trend = fmt.Sprintf(", and the last %d changed the cost by %+.2g%%", last, 100*(now-before)/math.Abs(before))
	}
	return "the search stopped at its limit of iterations" + trend + "; " + remedy
}

// addFilterScores prefers a filter's own scores, which are of each analysis before any smoothing.
func (s *Summary) addFilterScores(scores *assimilation.Scores) {
	if scores == nil {
		return
	}
	if scores.Spread > 0 {
		s.Spread, s.InnovationMean, s.InnovationRMS = finite(scores.Spread), finite(scores.InnovationMean), finite(scores.InnovationRMS)
	}
	if scores.Cycles > 0 {
		s.RMSEAnalysis = finite(scores.RMSE)
	}
	if scores.CRPS > 0 {
		s.CRPS, s.RankHistogram = finite(scores.CRPS), scores.RankHistogram
	}
}

// Table is the summary as a few names and values, for the terminal and the report.
func (s *Summary) Table() [][]string {
	rows := [][]string{{"model", s.Model}, {"method", s.Method}}
	add := func(name, format string, args ...any) {
		rows = append(rows, []string{name, fmt.Sprintf(format, args...)})
	}
	number := func(name, format string, value *float64) {
		if value != nil {
			add(name, format, *value)
		}
	}
	add("observations", "%s", s.observationCounts())
	number("cost", "%.9g", s.Cost)
	if s.Converged != nil {
		add("iterations", "%d (%s)", *s.Iterations, map[bool]string{true: "converged", false: "not converged: " + s.Stop}[*s.Converged])
	}
	number("log-likelihood", "%.9g", s.LogLikelihood)
	for _, name := range s.parameters {
		add("estimated "+name, "%s", formatEstimate(s.Parameters[name], s.ParameterStd[name]))
	}
	number("first-guess rmse", "%.4g", s.FirstGuessRMSE)
	number("rmse", "%.4g", s.RMSE)
	for _, name := range s.fields {
		if rmse, ok := s.RMSEByField[name]; ok && len(s.fields) > 1 && len(s.fields) <= 8 {
			add("  of "+name, "%.4g", rmse)
		}
	}
	number("rmse at analyses", "%.4g", s.RMSEAnalysis)
	if p := s.Published; p != nil && p.RMSEAnalysis > 0 {
		add("published", "%g at analyses, %s", p.RMSEAnalysis, p.Source)
	} else if p != nil {
		add("published", "rmse %g, %s", p.RMSE, p.Source)
	}
	number("forecast rmse", "%.4g", s.ForecastRMSE)
	number("spread", "%.4g", s.Spread)
	number("crps", "%.4g", s.CRPS)
	add("seconds", "%.3f", s.Seconds)
	return rows
}

func (s *Summary) observationCounts() string {
	text := fmt.Sprintf("%d used", s.ObservationsUsed)
	if s.ObservationsSkipped > 0 {
		text += fmt.Sprintf(", %d skipped", s.ObservationsSkipped)
	}
	if s.ObservationsRejected > 0 {
		text += fmt.Sprintf(", %d rejected", s.ObservationsRejected)
	}
	return text
}

func formatEstimate(mean, std []float64) string {
	const most = 4
	var parts []string
	for i, value := range mean[:min(len(mean), most)] {
		parts = append(parts, fmt.Sprintf("%.5g", value))
		if std != nil {
			parts[i] += fmt.Sprintf(" ± %.2g", std[i])
		}
	}
	if len(mean) > most {
		parts = append(parts, "...")
	}
	return strings.Join(parts, ", ")
}
