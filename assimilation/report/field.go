package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
)

// A page shows this many fields, and this many fields on a grid, at most.
const (
	maxFields     = 12
	maxGridFields = 6
	maxSeries     = 4 // a field with no more values is drawn as time series
)

func (v *view) fieldSections() (sections []section) {
	scalars := section{Title: "Time series"}
	all, grids, shown := v.layout.Fields(), 0, 0
	x, y, hasParticles := v.particles()
	for _, f := range all[:min(len(all), maxFields)] {
		start, end := v.layout.Range(f.Name)
		switch {
		case hasParticles && f.Name == x.Name:
			sections = append(sections, v.trackSection(x, y))
		case hasParticles && f.Name == y.Name: // drawn with x
		case f.Size() <= maxSeries:
			for i := start; i < end; i++ {
				scalars.Figures = append(scalars.Figures, v.seriesFigures(f, i)...)
			}
		case grids < maxGridFields:
			sections, grids = append(sections, v.gridSection(f, start, end)), grids+1
		default:
			continue
		}
		shown++
	}
	if len(scalars.Figures) > 0 {
		sections = append(sections, scalars)
	}
	if shown < len(all) && len(sections) > 0 {
		sections[len(sections)-1].Note += fmt.Sprintf(" %d of the %d fields are drawn.", shown, len(all))
	}
	return sections
}

func (v *view) gridSection(f fields.Field, start, end int) section {
	s := section{Title: withUnits(f.Name, f.Units), Note: strings.ReplaceAll(strings.Trim(fmt.Sprint(f.Shape()), "[]"), " ", " × ") + " values."}
	var long []int // the axes that are more than a point
	for a, axis := range f.Axes {
		if axis.Size > 1 {
			long = append(long, a)
		}
	}
	var charts []figure
	switch {
	case f.Curvilinear:
		s.Figures = v.mapFigures(f, start, end, curvilinearPlanes(f, start, long))
	case len(f.Positions) > 1:
		s.Figures = v.mapFigures(f, start, end, []*plane{meshPlane(f, start)})
	case len(long) > 1:
		s.Figures = v.mapFigures(f, start, end, gridPlanes(f, start, long))
	default:
		along := f.Axes[long[0]]
		if len(f.Positions) == 1 && long[0] == 0 {
			along = f.Positions[0]
		}
		s.Figures = v.hovmollerFigures(f, start, end, along)
		charts = v.profileChart(f, start, end, along).figures()
	}
	if v.span.high > v.span.low {
		charts = slices.Concat(v.seriesChart(f, v.bestObserved(start, end), half).figures(), charts)
		if len(v.Scores) == 0 || f.Size() < v.layout.Size() { // else the diagnostics have the same chart
			charts = append(charts, v.scoreChart(f.Name, f.Units, start, end).figures()...)
		}
	}
	if len(s.Figures) > 0 && len(charts) > 0 && s.Figures[0].Span != half {
		charts[0].NewRow = true
	}
	s.Figures = append(s.Figures, charts...)
	return s
}

// addEstimate adds the analysis, with two standard deviations on either side, and the truth.
func (c *chart) addEstimate(x, mean, std, truthX, truth []float64) {
	if len(std) == len(mean) {
		lower, upper := make([]float64, len(x)), make([]float64, len(x))
		for i := range x {
			lower[i], upper[i] = mean[i]-2*std[i], mean[i]+2*std[i]
		}
		c.add(layer{name: "± 2 s.d.", mark: band, colour: translucent(blue, 0x40), x: x, y: lower, upper: upper})
	}
	c.add(layer{name: "analysis", mark: line, colour: blue, x: x, y: mean})
	c.add(layer{name: "truth", mark: dashed, colour: black, x: truthX, y: truth})
}

// stdAt is the standard deviation of one value at some times, or nil.
func (v *view) stdAt(times []float64, index int) (std []float64) {
	if slices.Equal(times, v.std.times) {
		return v.std.series(index)
	}
	for i := 0; i < len(times) && v.std.at != nil; i++ {
		std = append(std, v.std.interpolate(times[i], index))
	}
	return std
}

func (v *view) seriesChart(f fields.Field, index, span int) *chart {
	c := &chart{title: v.layout.Label(index) + " over time", frame: frame{x: timeAxis(v.Clock), y: axis{label: withUnits(f.Name, f.Units)}, span: span, height: 220}}
	seen := layer{name: "observations", mark: dots, colour: orange}
	v.observed(index, index+1, func(time float64, k int) {
		seen.x, seen.y = append(seen.x, time), append(seen.y, v.Observations.Values[k])
	})
	if len(seen.x) > maxDots {
		c.note = "a sample of the observations"
	}
	c.add(seen)
	c.addEstimate(v.analysis.times, v.analysis.series(index), v.stdAt(v.analysis.times, index), v.truth.times, v.truth.series(index))
	return c
}

func (v *view) seriesFigures(f fields.Field, index int) []figure {
	misses := v.miss.series(index)
	if !slices.ContainsFunc(misses, drawable) {
		return v.seriesChart(f, index, whole).figures()
	}
	c := &chart{title: "Error of " + v.layout.Label(index), frame: frame{x: timeAxis(v.Clock), y: axis{label: "analysis − truth"}, span: third, height: 220}}
	if std := v.stdAt(v.miss.times, index); std != nil {
		lower := make([]float64, len(std))
		for i := range std {
			lower[i], std[i] = -2*std[i], 2*std[i]
		}
		c.add(layer{name: "± 2 s.d.", mark: band, colour: translucent(blue, 0x40), x: v.miss.times, y: lower, upper: std})
	}
	c.add(layer{name: "error", mark: line, colour: red, x: v.miss.times, y: misses})
	return append(v.seriesChart(f, index, whole-third).figures(), c.figures()...)
}

// snapshotTimes are the times that have both analysis and truth, or else either.
func (v *view) snapshotTimes() []float64 {
	for _, t := range []track{v.miss, v.analysis} {
		if len(t.times) > 0 {
			return t.times
		}
	}
	return v.truth.times
}

// profileChart is a one-dimensional field at the last time.
func (v *view) profileChart(f fields.Field, start, end int, along fields.Axis) *chart {
	times, x := v.snapshotTimes(), coordinatesOf(along)
	time := times[len(times)-1]
	c := &chart{title: f.Name + " at " + shortDate(v.Clock, time), frame: frame{x: spaceAxis(along), y: axis{label: withUnits(f.Name, f.Units)}, span: half, height: 220}}
	profile := func(t track) (values []float64) {
		for i, frame := start, t.frameAt(time); i < end && frame >= 0; i++ {
			values = append(values, t.at(frame, i))
		}
		return values
	}
	if group := v.nearestGroup(time, start, end); group >= 0 && (track{times: v.Observations.Times}).frameAt(time) == group {
		seen := layer{name: "observations", mark: dots, colour: orange}
		v.observedIn(group, start, end, func(k int) {
			seen.x, seen.y = append(seen.x, x[v.Observations.Indices[k]-start]), append(seen.y, v.Observations.Values[k])
		})
		c.add(seen)
	}
	mean := profile(v.analysis)
	c.addEstimate(x[:len(mean)], mean, profile(v.std), x, profile(v.truth))
	return c
}

// panels are the pictures of one field, in one frame.
type panels struct {
	truth, observations, analysis, miss, std *raster
	note, observationsNote                   string
}

func (p panels) count() int {
	return len(slices.DeleteFunc([]*raster{p.truth, p.observations, p.analysis, p.miss, p.std}, func(r *raster) bool { return r == nil }))
}

func (p panels) figures(f fields.Field, in frame) []figure {
	values := valueScale(withUnits(f.Name, f.Units), p.truth, p.analysis)
	return slices.Concat(
		in.heatmap("Truth", p.note, p.truth, values),
		in.heatmap("Observations", p.observationsNote, p.observations, values),
		in.heatmap("Analysis", p.note, p.analysis, values),
		in.heatmap("Error", p.note, p.miss, errorScale("analysis − truth", p.miss)),
		in.heatmap("Standard deviation", p.note, p.std, valueScale(withUnits("s.d.", f.Units), p.std)),
	)
}

func (v *view) hovmollerFigures(f fields.Field, start, end int, along fields.Axis) []figure {
	const maxColumns, maxRows = 440, 200
	times := v.analysis.times
	if times == nil {
		times = v.truth.times
	}
	if len(times) < 2 {
		return nil
	}
	x, y := newRuler(times, maxColumns), newRuler(coordinatesOf(along), maxRows)
	rows := y.nearestOf(y.coordinates)
	picture := func(t track) *raster {
		if len(t.times) == 0 {
			return nil
		}
		r := newRaster(x.pixels, y.pixels)
		for column, frame := range x.nearestOf(t.times) {
			for row, i := range rows {
				if frame >= 0 && i >= 0 {
					r.values[row*r.width+column] = t.at(frame, start+i)
				}
			}
		}
		return r
	}
	seen := newAverager(x, y)
	v.observed(start, end, func(time float64, k int) {
		seen.add(time, y.coordinates[v.Observations.Indices[k]-start], v.Observations.Values[k])
	})
	// On a stretched axis a point is several pixels tall.
	for row, i := range rows {
		if along.Size < y.pixels && i >= 0 {
			copy(seen.values[row*x.pixels:][:x.pixels], seen.values[y.pixel(y.coordinates[i])*x.pixels:])
		}
	}
	p := panels{truth: picture(v.truth), observations: seen.raster, analysis: picture(v.analysis), miss: picture(v.miss), std: picture(v.std)}
	if x.pixels < len(times) || y.pixels < along.Size {
		p.observationsNote = "averaged within each pixel"
	}
	return p.figures(f, frame{x: timeAxis(v.Clock), y: spaceAxis(along), xs: x.extent, ys: y.extent, span: half, height: 220})
}

// gridPlanes picks the horizontal axes.
func gridPlanes(f fields.Field, start int, long []int) []*plane {
	find := func(is func(fields.Axis) bool, direction string) int {
		return slices.IndexFunc(f.Axes, func(a fields.Axis) bool {
			return a.Size > 1 && (is(a) || a.Name == direction || a.Direction == direction)
		})
	}
	across, up := find(fields.Axis.IsLongitude, "x"), find(fields.Axis.IsLatitude, "y")
	if across < 0 || up < 0 || across == up {
		across, up = long[len(long)-1], long[len(long)-2]
	}
	others := slices.DeleteFunc(slices.Clone(long), func(a int) bool { return a == across || a == up })
	return levelPlanes(f, start, others, func(origin int) *plane { return gridPlane(f, start, origin, across, up) })
}

// levelPlanes takes the first and last level along the first of the other axes. A plane begins at the index origin.
func levelPlanes(f fields.Field, start int, others []int, planeAt func(origin int) *plane) []*plane {
	if len(others) == 0 {
		return []*plane{planeAt(start)}
	}
	var planes []*plane
	levels := f.Axes[others[0]]
	for _, level := range spread(levels.Size, 2) {
		p := planeAt(start + level*stridesOf(f)[others[0]])
		p.name = fmt.Sprintf("%s = %.6g, ", levels.Name, coordinatesOf(levels)[level])
		for _, a := range others[1:] {
			p.name += fmt.Sprintf("%s = %.6g, ", f.Axes[a].Name, coordinatesOf(f.Axes[a])[0])
		}
		planes = append(planes, p)
	}
	return planes
}

// mapFigures draws the first plane at the first and last times, and any other at the last.
func (v *view) mapFigures(f fields.Field, start, end int, planes []*plane) (figures []figure) {
	times := v.snapshotTimes()
	for n, p := range planes {
		frames := spread(len(times), 2)
		if n > 0 {
			frames = frames[len(frames)-1:]
		}
		for _, k := range frames {
			pictures := v.snapshot(p, times[k], start, end)
			row := pictures.figures(f, p.frame(pictures.count()))
			if len(row) > 0 {
				row[0].NewRow = true
			}
			figures = append(figures, row...)
		}
	}
	return figures
}

// frame keeps the plane's proportions within reason, and fits a row of so many pictures.
func (p *plane) frame(pictures int) frame {
	f := frame{x: spaceAxis(p.xAxis), y: spaceAxis(p.yAxis), xs: p.x.extent, ys: p.y.extent, span: third}
	aspect := 0.75
	if p.xAxis.Units == p.yAxis.Units || p.xAxis.IsLongitude() {
		aspect = min(max((p.y.high-p.y.low)/(p.x.high-p.x.low), 0.35), 1.4)
	}
	if aspect < 0.6 {
		f.span = half
	} else if pictures == 4 {
		f.span = quarter
	}
	room := f.barRoom()
	f.height = math.Round(aspect*(f.width()-marginLeft-marginRight-float64(room.X))) + marginBottom + marginTop + float64(room.Y)
	return f
}

func (v *view) snapshot(p *plane, time float64, start, end int) panels {
	at := func(t track) *raster { return p.raster(t, t.frameAt(time)) }
	result := panels{truth: at(v.truth), analysis: at(v.analysis), miss: at(v.miss), std: at(v.std), note: p.name + shortDate(v.Clock, time)}
	if group := v.nearestGroup(time, start, end); group >= 0 {
		// Coarser pixels keep lone observations visible.
		x, y := p.x, p.y
		most := 80
		if v.Observations.Starts[group+1]-v.Observations.Starts[group] < 100 {
			most = 40
		}
		coarsen := (max(x.pixels, y.pixels) + most - 1) / most
		x.pixels, y.pixels = (x.pixels+coarsen-1)/coarsen, (y.pixels+coarsen-1)/coarsen
		seen := newAverager(x, y)
		v.observedIn(group, start, end, func(k int) {
			if px, py, inside := p.locate(v.Observations.Indices[k]); inside {
				seen.add(px, py, v.Observations.Values[k])
			}
		})
		result.observations, result.observationsNote = seen.raster, p.name+shortDate(v.Clock, v.Observations.Times[group])
	}
	return result
}
