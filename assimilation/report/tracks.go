package report

import (
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// particles returns the fields that hold the positions of particles: x and y,
// or lon and lat, along one axis that has no coordinates of its own.
func (v *view) particles() (x, y fields.Field, ok bool) {
	for _, names := range [][2]string{{"x", "y"}, {"lon", "lat"}} {
		x, _ = v.layout.Field(names[0])
		y, _ = v.layout.Field(names[1])
		if len(x.Axes) == 1 && len(y.Axes) == 1 && x.Axes[0].Name == y.Axes[0].Name && x.Axes[0].Values == nil && x.Positions == nil {
			return x, y, len(v.analysis.times) > 1
		}
	}
	return x, y, false
}

func (v *view) trackSection(x, y fields.Field) section {
	const maxParticles, maxPoints = 40, 100
	c := &chart{title: "Tracks", frame: frame{x: axis{label: withUnits(x.Name, x.Units)}, y: axis{label: withUnits(y.Name, y.Units)}, span: half, height: 480}}
	xStart, xEnd := v.layout.Range(x.Name)
	yStart, yEnd := v.layout.Range(y.Name)
	chosen := spread(x.Size(), maxParticles)
	if len(chosen) < x.Size() {
		c.note = fmt.Sprintf("%d of %d", len(chosen), x.Size())
	}
	addTracks := func(t track, l layer) {
		for _, k := range chosen {
			l.x, l.y = nil, nil
			for _, frame := range spread(len(t.times), maxPoints) {
				l.x, l.y = append(l.x, t.at(frame, xStart+k)), append(l.y, t.at(frame, yStart+k))
			}
			c.add(l)
			l.name = ""
		}
	}
	addTracks(v.analysis, layer{name: "analysis", mark: line, colour: blue})
	addTracks(v.truth, layer{name: "truth", mark: dashed, colour: black})
	starts := layer{name: "start", mark: dots, colour: green}
	for _, k := range chosen {
		starts.x, starts.y = append(starts.x, v.analysis.at(0, xStart+k)), append(starts.y, v.analysis.at(0, yStart+k))
	}
	c.add(starts)
	example := v.seriesChart(x, v.bestObserved(xStart, xEnd), half)
	example.height = c.height
	return section{Title: x.Name + " and " + y.Name, Note: fmt.Sprintf("%d positions.", x.Size()), Figures: slices.Concat(
		c.figures(), example.figures(),
		v.scoreChart(x.Name, x.Units, xStart, xEnd).figures(), v.scoreChart(y.Name, y.Units, yStart, yEnd).figures(),
	)}
}
