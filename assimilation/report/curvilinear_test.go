package report

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
)

func TestCurvilinearMapsAreInPlaceWithLandBlank(t *testing.T) {
	// A diamond across the date line, on two levels.
	lat, lon := fields.Axis{Name: "lat", Units: "degrees_north"}, fields.Axis{Name: "lon", Units: "degrees_east"}
	for k := range 25 {
		lat.Values, lon.Values = append(lat.Values, float64(k/5+k%5)), append(lon.Values, math.Remainder(float64(180+k%5-k/5), 360))
	}
	f := fields.Field{
		Name: "u", Axes: []fields.Axis{{Name: "z", Size: 2}, {Name: "j", Size: 5}, {Name: "i", Size: 5}},
		Positions: []fields.Axis{lat, lon}, Curvilinear: true, Land: make([]bool, 50),
	}
	f.Land[25+12] = true
	run := wavesRun(t, 3, f)
	assert.Contains(t, captions(render(t, run)), "Observations")

	planes := curvilinearPlanes(f, 0, []int{0, 1, 2})
	require.Len(t, planes, 2)
	p := planes[1]
	pixel := func(lat, lon float64) int { return p.y.pixel(lat)*p.x.pixels + p.x.pixel(lon) }
	assert.InDelta(t, 8, p.x.high-p.x.low, 0.2)
	assert.Equal(t, 25+8, p.source[pixel(4, 182)])
	assert.Equal(t, -1, p.source[pixel(0.5, 176.5)])
	picture := p.raster(newView(run).analysis, 0)
	assert.True(t, drawable(picture.values[pixel(4, 182)]))
	assert.False(t, drawable(picture.values[pixel(4, 180)]))
}
