package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

// wavesRun is a calibrated analysis of travelling waves, with a quarter of the values observed.
func wavesRun(t testing.TB, frames int, list ...fields.Field) Run {
	t.Helper()
	layout, err := fields.NewLayout(list...)
	if err != nil {
		t.Fatal(err)
	}
	rng, times := rand.New(rand.NewPCG(1, 2)), fields.Uniform("", frames, 0, 0.01).Values
	r := Run{
		Truth: fields.NewState(layout, times, 0), Analysis: fields.NewState(layout, times, 0), Std: fields.NewState(layout, times, 0),
		Observations: &dataset.Records{Times: times, Starts: []int{0}}, Sigma: func(int) float64 { return 0.5 }, Costs: []float64{1e5, 300, 21, 20},
	}
	o := r.Observations
	for frame, time := range times {
		for i := range layout.Size() {
			k := frame*layout.Size() + i
			r.Truth.Data[k], r.Std.Data[k] = 3*math.Sin(0.4*float64(i)-5*time), 0.1
			r.Analysis.Data[k] = r.Truth.Data[k] + 0.1*rng.NormFloat64()
			if rng.IntN(4) == 0 {
				o.Indices, o.Values = append(o.Indices, i), append(o.Values, r.Truth.Data[k]+0.5*rng.NormFloat64())
			}
		}
		o.Starts = append(o.Starts, o.Len())
	}
	return r
}

func ring(n int) fields.Field {
	return fields.Field{Name: "x", Axes: []fields.Axis{fields.Ring("site", n)}}
}

// render also checks that every figure is well-formed and holds only finite numbers.
func render(t *testing.T, r Run) string {
	t.Helper()
	var b bytes.Buffer
	if err := Write(&b, r); err != nil {
		t.Fatal(err)
	}
	for _, part := range strings.Split(b.String(), "<svg")[1:] {
		svg, _, _ := strings.Cut(part, "</svg>")
		for d := xml.NewDecoder(strings.NewReader("<svg" + svg + "</svg>")); ; {
			token, err := d.Token()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatal(err)
			}
			if text, ok := token.(xml.CharData); ok && (bytes.Contains(text, []byte("NaN")) || bytes.Contains(text, []byte("Inf"))) {
				t.Errorf("a label reads %q", text)
			}
		}
	}
	return b.String()
}

func captions(page string) (titles []string) {
	for _, m := range regexp.MustCompile(`<figcaption><b>(.*?)</b>`).FindAllStringSubmatch(page, -1) {
		titles = append(titles, m[1])
	}
	return titles
}

func TestEachKindOfFieldGetsItsFigures(t *testing.T) {
	x, y := fields.Uniform("x", 12, 0, 1), fields.Uniform("y", 9, 8, -1)
	mesh := fields.Field{Name: "c", Axes: []fields.Axis{{Name: "node", Size: 5}}, Positions: []fields.Axis{
		{Name: "x", Values: []float64{0, 1, 0, 1, 0.5}}, {Name: "y", Values: []float64{0, 0, 1, 1, 0.5}},
	}}
	for _, c := range []struct {
		field    fields.Field
		analyses int
		also     string
	}{
		{fields.Field{Name: "z"}, 0, "Error of z"},
		{ring(40), 1, "x at time 0.19"},
		{fields.Field{Name: "u", Axes: []fields.Axis{y, x}}, 2, "Error and spread of u"},
		{fields.Field{Name: "p", Axes: []fields.Axis{{Name: "layer", Size: 3}, x, y}}, 3, "Observations"},
		{mesh, 2, "Standard deviation"},
	} {
		titles := captions(render(t, wavesRun(t, 20, c.field)))
		for _, want := range []string{c.also, "Convergence", "Residuals", "Rank histogram"} {
			if !slices.Contains(titles, want) {
				t.Errorf("%s: no %q among %q", c.field.Name, want, titles)
			}
		}
		if n := strings.Count(strings.Join(titles, "|"), "Analysis"); n != c.analyses {
			t.Errorf("%s: %d pictures of the analysis, want %d", c.field.Name, n, c.analyses)
		}
	}
}

func TestParticlesAreDrawnAsTracks(t *testing.T) {
	axes := []fields.Axis{{Name: "drifter", Size: 50}}
	titles := captions(render(t, wavesRun(t, 20, fields.Field{Name: "x", Axes: axes}, fields.Field{Name: "y", Axes: axes})))
	if !slices.Contains(titles, "Tracks") || slices.Contains(titles, "Analysis") {
		t.Errorf("figures = %q", titles)
	}
}

func TestMapsHaveNorthUp(t *testing.T) {
	lat := fields.Axis{Name: "lat", Size: 3, Values: []float64{10, 0, -10}, Units: "degrees_north"}
	lon := fields.Axis{Name: "lon", Size: 2, Values: []float64{0, 10}, Units: "degrees_east"}
	p := gridPlanes(fields.Field{Name: "u", Axes: []fields.Axis{lon, lat}}, 0, []int{0, 1})[0]
	if want := []int{2, 5, 1, 4, 0, 3}; !slices.Equal(p.source, want) {
		t.Errorf("pixels from the bottom left show %v, want %v", p.source, want)
	}
	img := colourScale{extent{0, 1, true}, sequential(), ""}.image(&raster{1, 2, []float64{0, 1}})
	if img.At(0, 0) != sequential()[levels-1] {
		t.Error("the raster's last row is not at the top of the image")
	}
}

func TestDiagnosticsOfACalibratedRun(t *testing.T) {
	v := newView(wavesRun(t, 400, ring(40)))
	for decile, n := range v.deciles() {
		if math.Abs(float64(n)-1600) > 160 {
			t.Errorf("decile %d has %d of 16000", decile, n)
		}
	}
	squares, residuals := 0.0, v.residuals()
	for _, x := range residuals {
		squares += x * x
	}
	if got, want := squares/float64(len(residuals)), 1.04; math.Abs(got-want) > 0.07 {
		t.Errorf("mean square residual = %g, want %g", got, want)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const text = `</svg><script>alert("x")</script>`
	r := wavesRun(t, 5, fields.Field{Name: text, Units: text, Axes: []fields.Axis{{Name: text, Size: 6}}})
	r.Title, r.Settings, r.Version, r.Clock.Unit = text, text, text, text
	r.Warnings, r.Summary, r.Scores = []string{text}, []Entry{{text, text}}, []Curve{{text, []float64{0, 1}, []float64{1, 2}}}
	var comparison strings.Builder
	rows := []Row{{text, []float64{1, 2}, []float64{0.1, 9}}, {"failed", []float64{math.NaN()}, nil}}
	if err := WriteComparison(&comparison, Comparison{Title: text, Score: text, Rows: rows, Table: [][]string{{text}, {text}}}); err != nil {
		t.Fatal(err)
	}
	for _, page := range []string{render(t, r), comparison.String()} {
		if strings.Contains(page, "<script") || !strings.Contains(page, "&lt;script&gt;") {
			t.Error("the text is not escaped, or is missing")
		}
	}
}

func TestAwkwardValuesAreDrawn(t *testing.T) {
	for _, value := range []float64{0, 7, 1e-320, 1e300, math.NaN(), math.Inf(-1)} {
		for _, frames := range []int{1, 3} {
			r := wavesRun(t, frames, ring(6), fields.Field{Name: "z"}, fields.Field{Name: "u", Axes: []fields.Axis{{Name: "j", Size: 3}, {Name: "i", Size: 2}}})
			r.Clock = dataset.Clock{Epoch: "2000-01-01"}
			for _, values := range [][]float64{r.Analysis.Data, r.Std.Data, r.Costs} {
				for i := range values {
					values[i] = value
				}
			}
			if !slices.Contains(captions(render(t, r)), "Truth") {
				t.Errorf("%g: the truth is not drawn", value)
			}
		}
	}
	if page := render(t, Run{}); strings.Contains(page, "<svg") {
		t.Error("an empty run has figures")
	}
}

func TestMismatchedPartsAreRefused(t *testing.T) {
	for name, spoil := range map[string]func(*Run){
		"Truth":        func(r *Run) { r.Truth = wavesRun(t, 3, ring(7)).Truth },
		"Std":          func(r *Run) { r.Std.Data = r.Std.Data[1:] },
		"Observations": func(r *Run) { r.Observations.Indices[0] = 99 },
	} {
		r := wavesRun(t, 3, ring(6))
		spoil(&r)
		if err := Write(io.Discard, r); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: error = %v", name, err)
		}
	}
}

func TestSizeIsBounded(t *testing.T) {
	grid := fields.Field{Name: "u", Axes: []fields.Axis{{Name: "y", Size: 700}, {Name: "x", Size: 700}}}
	for _, r := range []Run{wavesRun(t, 2, grid), wavesRun(t, 50000, ring(10))} {
		if n := len(render(t, r)); n > 1<<20 {
			t.Errorf("the page has %d bytes", n)
		}
	}
}

func TestThinningKeepsSpikes(t *testing.T) {
	y := make([]float64, 100000)
	y[31337], y[777] = 1, -1
	if kept := extremes(y); len(kept) > 2*maxBuckets || !slices.Contains(kept, 31337) || !slices.Contains(kept, 777) {
		t.Errorf("kept %d points, without the spikes", len(kept))
	}
}

func TestDateTicksFallOnMonths(t *testing.T) {
	var labels []string
	for _, tick := range dateTicks(dataset.Clock{Epoch: "1991-01-17"}, 0, 700) {
		labels = append(labels, tick.Label)
	}
	if want := []string{"1991-07", "1992-01", "1992-07"}; !slices.Equal(labels, want) {
		t.Errorf("ticks = %q, want %q", labels, want)
	}
}

func BenchmarkWrite(b *testing.B) {
	r := wavesRun(b, 800, ring(40))
	for b.Loop() {
		if err := Write(io.Discard, r); err != nil {
			b.Fatal(err)
		}
	}
}
