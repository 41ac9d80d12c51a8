package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

// wavesRun is a calibrated analysis of travelling waves, with a quarter of the values observed.
func wavesRun(t testing.TB, frames int, list ...fields.Field) Run {
	t.Helper()
	layout, err := fields.NewLayout(list...)
	require.NoError(t, err)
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
	require.NoError(t, Write(&b, r))
	for _, part := range strings.Split(b.String(), "<svg")[1:] {
		svg, _, _ := strings.Cut(part, "</svg>")
		for d := xml.NewDecoder(strings.NewReader("<svg" + svg + "</svg>")); ; {
			token, err := d.Token()
			if errors.Is(err, io.EOF) {
				break
			}
			require.NoError(t, err)
			if text, ok := token.(xml.CharData); ok {
				assert.NotContains(t, string(text), "NaN")
				assert.NotContains(t, string(text), "Inf")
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
			assert.Contains(t, titles, want, c.field.Name)
		}
		assert.Equal(t, c.analyses, strings.Count(strings.Join(titles, "|"), "Analysis"), c.field.Name)
	}
}

func TestParticlesAreDrawnAsTracks(t *testing.T) {
	axes := []fields.Axis{{Name: "drifter", Size: 50}}
	titles := captions(render(t, wavesRun(t, 20, fields.Field{Name: "x", Axes: axes}, fields.Field{Name: "y", Axes: axes})))
	assert.Contains(t, titles, "Tracks")
	assert.NotContains(t, titles, "Analysis")
}

func TestMapsHaveNorthUp(t *testing.T) {
	lat := fields.Axis{Name: "lat", Size: 3, Values: []float64{10, 0, -10}, Units: "degrees_north"}
	lon := fields.Axis{Name: "lon", Size: 2, Values: []float64{0, 10}, Units: "degrees_east"}
	p := gridPlanes(fields.Field{Name: "u", Axes: []fields.Axis{lon, lat}}, 0, []int{0, 1})[0]
	assert.Equal(t, []int{2, 5, 1, 4, 0, 3}, p.source, "pixels from the bottom left")
	img := colourScale{extent{0, 1, true}, sequential(), ""}.image(&raster{1, 2, []float64{0, 1}})
	assert.Equal(t, sequential()[levels-1], img.At(0, 0), "the raster's last row is at the top of the image")
}

func TestDiagnosticsOfACalibratedRun(t *testing.T) {
	v := newView(wavesRun(t, 400, ring(40)))
	for decile, n := range v.deciles() {
		assert.InDelta(t, 1600, n, 160, "decile %d", decile)
	}
	squares, residuals := 0.0, v.residuals()
	for _, x := range residuals {
		squares += x * x
	}
	assert.InDelta(t, 1.04, squares/float64(len(residuals)), 0.07, "the mean square residual")
}

func TestUsersTextStaysText(t *testing.T) {
	const text = `</svg><script>alert("x")</script>`
	r := wavesRun(t, 5, fields.Field{Name: text, Units: text, Axes: []fields.Axis{{Name: text, Size: 6}}})
	r.Title, r.Settings, r.Version, r.Clock.Unit = text, text, text, text
	r.Warnings, r.Summary, r.Scores = []string{text}, []Entry{{text, text}}, []Curve{{text, []float64{0, 1}, []float64{1, 2}}}
	var comparison strings.Builder
	rows := []Row{{text, []float64{1, 2}, []float64{0.1, 9}}, {"failed", []float64{math.NaN()}, nil}}
	require.NoError(t, WriteComparison(&comparison, Comparison{Title: text, Score: text, Rows: rows, Table: [][]string{{text}, {text}}}))
	for _, page := range []string{render(t, r), comparison.String()} {
		assert.NotContains(t, page, "<script")
		assert.Contains(t, page, "&lt;script&gt;")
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
			assert.Contains(t, captions(render(t, r)), "Truth", "%g", value)
		}
	}
	assert.NotContains(t, render(t, Run{}), "<svg")
}

func TestMismatchedPartsAreRefused(t *testing.T) {
	for name, spoil := range map[string]func(*Run){
		"Truth":        func(r *Run) { r.Truth = wavesRun(t, 3, ring(7)).Truth },
		"Std":          func(r *Run) { r.Std.Data = r.Std.Data[1:] },
		"Observations": func(r *Run) { r.Observations.Indices[0] = 99 },
	} {
		r := wavesRun(t, 3, ring(6))
		spoil(&r)
		assert.ErrorContains(t, Write(io.Discard, r), name)
	}
}

func TestSizeIsBounded(t *testing.T) {
	grid := fields.Field{Name: "u", Axes: []fields.Axis{{Name: "y", Size: 700}, {Name: "x", Size: 700}}}
	for _, r := range []Run{wavesRun(t, 2, grid), wavesRun(t, 50000, ring(10))} {
		assert.LessOrEqual(t, len(render(t, r)), 1<<20)
	}
}

func TestThinningKeepsSpikes(t *testing.T) {
	y := make([]float64, 100000)
	y[31337], y[777] = 1, -1
	kept := extremes(y)
	assert.LessOrEqual(t, len(kept), 2*maxBuckets)
	assert.Subset(t, kept, []int{31337, 777})
}

func TestDateTicksFallOnMonths(t *testing.T) {
	var labels []string
	for _, tick := range dateTicks(dataset.Clock{Epoch: "1991-01-17"}, 0, 700) {
		labels = append(labels, tick.Label)
	}
	assert.Equal(t, []string{"1991-07", "1992-01", "1992-07"}, labels)
}

func BenchmarkWrite(b *testing.B) {
	r := wavesRun(b, 800, ring(40))
	for b.Loop() {
		require.NoError(b, Write(io.Discard, r))
	}
}
