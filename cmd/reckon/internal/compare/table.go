package compare

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/assimilation/report"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/program"
	"github.com/reckon-da/reckon/cmd/reckon/internal/runner"
	"github.com/reckon-da/reckon/fields/dataset/atomicfile"
)

// score is a column of the table, named as in summary.json.
type score struct {
	name string
	of   func(*runner.Summary) *float64
}

// The first of these that the runs have is plotted.
var scores = []score{
	{"rmse", func(s *runner.Summary) *float64 { return s.RMSE }},
	{"rmse_analysis", func(s *runner.Summary) *float64 { return s.RMSEAnalysis }},
	{"forecast_rmse", func(s *runner.Summary) *float64 { return s.ForecastRMSE }},
	{"spread", func(s *runner.Summary) *float64 { return s.Spread }},
	{"log_likelihood", func(s *runner.Summary) *float64 { return s.LogLikelihood }},
	{"cost", func(s *runner.Summary) *float64 { return s.Cost }},
	seconds,
}

var seconds = score{"seconds", func(s *runner.Summary) *float64 { return &s.Seconds }}

// values has NaN for a run without this score.
func (s score) values(records []record) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, len(records))
	for i, r := range records {
		if r.Summary != nil && s.of(r.Summary) != nil {
			values[i] = *s.of(r.Summary)
		}
	}
	return values
}

func (s score) known(records []record) []float64 {
	return slices.DeleteFunc(s.values(records), math.IsNaN)
}

// Merged is the outcome of a comparison.
type Merged struct {
	// Table has a header, then each variant's mean and standard deviation over the seeds.
	Table [][]string
	// Problems holds the first failure and the first warning of each variant.
	Problems []string
	Files    []string
	// Err is set if every run failed, or if any was refused as bad input.
	Err error
}

// Merge gathers the records in dir, and writes compare.csv and compare.html there.
func (p *Plan) Merge(dir string) (*Merged, error) {
	records, err := p.records(dir)
	if err != nil {
		return nil, err
	}
	columns := slices.DeleteFunc(slices.Clone(scores), func(s score) bool { return len(s.known(records)) == 0 })
	merged := &Merged{Table: [][]string{{"variant", "runs"}}}
	for _, column := range columns {
		merged.Table[0] = append(merged.Table[0], column.name)
	}
	page := report.Comparison{Title: p.base.Heading(), Settings: p.base.Document.Text(), Version: program.Version()}
	for runs := range slices.Chunk(records, p.base.Compare.Seeds) {
		merged.add(runs, columns)
		if len(columns) > 0 {
			page.Score = columns[0].name
			page.Rows = append(page.Rows, report.Row{Name: runs[0].Variant, Scores: columns[0].values(runs), Seconds: seconds.values(runs)})
		}
	}
	if slices.ContainsFunc(records, func(r record) bool { return r.BadInput }) {
		merged.Err = config.Inputf("some runs were refused")
	} else if len(columns) == 0 {
		merged.Err = errors.New("every run failed")
	}
	if len(columns) == 0 {
		return merged, nil // and any earlier table stays
	}
	page.Table = merged.Table
	output := func(name string, fill func(io.Writer) error) runner.Output {
		return runner.Output{Name: name, Write: func(path string) error { return atomicfile.Write(path, fill) }}
	}
	release, err := runner.TakeFolder(dir)
	if err != nil {
		return nil, err
	}
	defer release()
	merged.Files, err = runner.Publish(dir, []runner.Output{
		output("compare.csv", func(w io.Writer) error { return writeRuns(w, records, columns) }),
		output("compare.html", func(w io.Writer) error { return report.WriteComparison(w, page) }),
	})
	return merged, err
}

// add makes one variant's row.
func (m *Merged) add(runs []record, columns []score) {
	row := []string{runs[0].Variant, strconv.Itoa(len(runs))}
	if i := slices.IndexFunc(runs, func(r record) bool { return r.Summary == nil }); i >= 0 {
		row[1] = fmt.Sprintf("%d of %d", len(seconds.known(runs)), len(runs))
		m.Problems = append(m.Problems, fmt.Sprintf("%s, seed %d, failed: %s", row[0], runs[i].Seed, runs[i].Error))
	}
	if i := slices.IndexFunc(runs, func(r record) bool { return r.Summary != nil && r.Summary.Warnings != nil }); i >= 0 {
		m.Problems = append(m.Problems, fmt.Sprintf("%s, seed %d: %s", row[0], runs[i].Seed, runs[i].Summary.Warnings[0]))
	}
	for _, column := range columns {
		switch values := column.known(runs); {
		case len(values) == 0:
			row = append(row, "-")
		case len(values) == 1 || column.name == seconds.name:
			row = append(row, fmt.Sprintf("%.4g", stat.Mean(values, nil)))
		default:
			row = append(row, fmt.Sprintf("%.4g ± %.2g", stat.Mean(values, nil), stat.StdDev(values, nil)))
		}
	}
	m.Table = append(m.Table, row)
}

// writeRuns writes a line for each run, with every digit.
func writeRuns(w io.Writer, records []record, columns []score) error {
	rows := [][]string{{"variant", "seed"}}
	for _, r := range records {
		rows = append(rows, []string{asText(r.Variant), strconv.FormatUint(r.Seed, 10)})
	}
	for _, column := range columns {
		rows[0] = append(rows[0], column.name)
		for i, value := range column.values(records) {
			rows[i+1] = append(rows[i+1], strings.TrimPrefix(strconv.FormatFloat(value, 'g', -1, 64), "NaN"))
		}
	}
	rows[0] = append(rows[0], "error")
	for i, r := range records {
		rows[i+1] = append(rows[i+1], asText(r.Error))
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// asText keeps a spreadsheet from taking a cell for a formula.
func asText(cell string) string {
	if strings.IndexAny(cell, "=+-@\t\r") == 0 {
		return "'" + cell
	}
	return cell
}
