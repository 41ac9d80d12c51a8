package report

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"slices"
	"sync"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

// Run is what a report shows. Every part is optional.
type Run struct {
	Title string
	// Clock turns times into dates on the axes.
	Clock dataset.Clock
	// Analysis, its standard deviation Std, and Truth share a layout, but may
	// have different times. NaN is left blank, and a batch is drawn as its mean.
	Analysis, Std, Truth *fields.State
	// Observations are the direct observations of the state.
	Observations *dataset.Records
	// Sigma gives the noise of an observation whose record has none, by its index in the state.
	Sigma func(index int) float64
	// Scores are error and spread over time. The default comes from the states.
	Scores []Curve
	// Costs and GradientNorms are by iteration, from the first guess on.
	Costs, GradientNorms []float64
	// Innovations are observation less forecast, each over its expected standard
	// deviation. Without them the residuals of the analysis are shown.
	Innovations []float64
	// RankHistogram counts how often the truth had each rank in the ensemble. The
	// default counts its deciles in the Gaussian of Analysis and Std.
	RankHistogram []int
	Summary       []Entry
	Warnings      []string
	// Settings is shown as it stands, and Version at the foot of the page.
	Settings, Version string
}

// Curve is a named quantity over time.
type Curve struct {
	Name string
	X, Y []float64
}

// Entry is one line of the summary.
type Entry struct{ Name, Value string }

type section struct {
	Title, Note string
	Figures     []figure
}

type page struct {
	Title             string
	Summary           []Entry
	Warnings          []string
	Table             [][]string
	Sections          []section
	Settings, Version string
}

//go:embed page.html
var pageSource string

var pageTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(pageSource)) })

// Write writes the page of a run. It only reads r, and is safe for concurrent use.
func Write(w io.Writer, r Run) error {
	if err := r.check(); err != nil {
		return fmt.Errorf("report: %w", err)
	}
	v := newView(r)
	sections := slices.DeleteFunc(append(v.fieldSections(), v.diagnostics()), func(s section) bool { return len(s.Figures) == 0 })
	return pageTemplate().Execute(w, page{
		Title: cmp.Or(r.Title, "Assimilation"), Summary: r.Summary, Warnings: r.Warnings, Sections: sections, Settings: r.Settings, Version: r.Version,
	})
}

func (r Run) check() error {
	var layout *fields.Layout
	for i, s := range []*fields.State{r.Analysis, r.Std, r.Truth} {
		if s == nil || len(s.Data) == 0 {
			continue
		}
		name := [...]string{"Analysis", "Std", "Truth"}[i]
		if layout = cmp.Or(layout, s.Layout); !layout.Equal(s.Layout) {
			return fmt.Errorf("the layout of %s differs from that of the other states", name)
		}
		if want := s.Len() * max(s.Members, 1) * s.Layout.Size(); len(s.Data) != want {
			return fmt.Errorf("%s has %d values, but its times and layout need %d", name, len(s.Data), want)
		}
		if !slices.IsSorted(s.Times) || slices.ContainsFunc(s.Times, func(t float64) bool { return !drawable(t) }) {
			return fmt.Errorf("the times of %s must be finite and ascending", name)
		}
	}
	for _, c := range r.Scores {
		if len(c.X) != len(c.Y) {
			return fmt.Errorf("the score %q has %d times and %d values", c.Name, len(c.X), len(c.Y))
		}
	}
	o := r.Observations
	if o == nil || o.Len() == 0 && len(o.Times) == 0 {
		return nil
	}
	if len(o.Starts) != len(o.Times)+1 || !slices.IsSorted(o.Starts) || o.Starts[0] != 0 || o.Starts[len(o.Times)] != o.Len() ||
		len(o.Indices) != o.Len() || o.Sigmas != nil && len(o.Sigmas) != o.Len() {
		return errors.New("the lengths of the slices of Observations do not agree")
	}
	if layout != nil && o.Len() > 0 && (slices.Min(o.Indices) < 0 || slices.Max(o.Indices) >= layout.Size()) {
		return errors.New("an index of Observations is outside the state")
	}
	return nil
}
