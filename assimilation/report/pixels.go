package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// ruler divides one direction of a picture into pixels.
type ruler struct {
	extent
	pixels      int
	coordinates []float64
}

func coordinatesOf(a fields.Axis) []float64 {
	if a.Values != nil {
		return a.Values
	}
	return fields.Uniform(a.Name, a.Size, 0, 1).Values
}

// newRuler gives each of evenly spaced points a pixel, if there are no more than most.
func newRuler(coordinates []float64, most int) ruler {
	r := ruler{pixels: min(len(coordinates), most), coordinates: coordinates}
	r.add(coordinates...)
	n := float64(len(coordinates))
	spacing := (r.high - r.low) / max(n-1, 1)
	for i := 1; i < len(coordinates); i++ {
		if math.Abs(math.Abs(coordinates[i]-coordinates[i-1])-spacing) > 0.05*spacing {
			r.pixels = most
		}
	}
	r.extent = r.padded(0.5 / max(n-1, 1))
	return r
}

func (r ruler) pixel(x float64) int {
	return min(max(int((x-r.low)/(r.high-r.low)*float64(r.pixels)), 0), r.pixels-1)
}

func (r ruler) centre(pixel int) float64 {
	return r.low + (float64(pixel)+0.5)*((r.high-r.low)/float64(r.pixels))
}

// nearestOf returns for each pixel the index of the nearest of some
// coordinates, or -1 well beyond their ends.
func (r ruler) nearestOf(coordinates []float64) []int {
	order, sorted := spread(len(coordinates), len(coordinates)), coordinates
	if !slices.IsSorted(coordinates) {
		slices.SortFunc(order, func(i, j int) int { return cmp.Compare(coordinates[i], coordinates[j]) })
		sorted = slices.Sorted(slices.Values(coordinates))
	}
	last, width := len(sorted)-1, (r.high-r.low)/float64(r.pixels)
	reach := max(width, (sorted[last]-sorted[0])/float64(max(last, 1)))
	indices := make([]int, r.pixels)
	for p := range indices {
		x := r.centre(p)
		if indices[p] = order[nearest(sorted, x)]; x < sorted[0]-reach || x > sorted[last]+reach {
			indices[p] = -1
		}
	}
	return indices
}

// averager makes a raster of scattered values, with the mean of those that share a pixel.
type averager struct {
	*raster
	x, y   ruler
	counts []int32
}

func newAverager(x, y ruler) *averager {
	return &averager{newRaster(x.pixels, y.pixels), x, y, make([]int32, x.pixels*y.pixels)}
}

func (a *averager) add(x, y, value float64) {
	p := a.y.pixel(y)*a.width + a.x.pixel(x)
	if a.counts[p]++; a.counts[p] == 1 {
		a.values[p] = value
	} else {
		a.values[p] += (value - a.values[p]) / float64(a.counts[p])
	}
}

// plane is a two-dimensional part of a field, laid out in pixels.
type plane struct {
	name   string // which part, if the field has several
	xAxis  fields.Axis
	yAxis  fields.Axis
	x, y   ruler
	source []int // the state's index for each pixel, or -1
	// locate gives the position of an index of the field, and whether it is in the plane.
	locate func(index int) (x, y float64, inside bool)
}

const maxMapPixels = 256

func (p *plane) raster(t track, frame int) *raster {
	if frame < 0 {
		return nil
	}
	r := newRaster(p.x.pixels, p.y.pixels)
	for k, index := range p.source {
		if index >= 0 {
			r.values[k] = t.at(frame, index)
		}
	}
	return r
}

// gridPlane spans two axes of a field. The first index of the plane is origin.
func gridPlane(f fields.Field, start, origin, across, up int) *plane {
	strides := stridesOf(f)
	p := &plane{xAxis: f.Axes[across], yAxis: f.Axes[up]}
	p.x, p.y = newRuler(coordinatesOf(p.xAxis), maxMapPixels), newRuler(coordinatesOf(p.yAxis), maxMapPixels)
	columns := p.x.nearestOf(p.x.coordinates)
	for _, row := range p.y.nearestOf(p.y.coordinates) {
		for _, column := range columns {
			p.source = append(p.source, origin+max(row, 0)*strides[up]+max(column, 0)*strides[across])
		}
	}
	p.locate = func(index int) (x, y float64, inside bool) {
		i, j := (index-start)/strides[across]%p.xAxis.Size, (index-start)/strides[up]%p.yAxis.Size
		return p.x.coordinates[i], p.y.coordinates[j], index == origin+i*strides[across]+j*strides[up]
	}
	return p
}

func stridesOf(f fields.Field) []int {
	strides := make([]int, len(f.Axes))
	for a, stride := len(f.Axes)-1, 1; a >= 0; a-- {
		strides[a] = stride
		stride *= f.Axes[a].Size
	}
	return strides
}

// meshPlane colours each pixel as the node nearest to it, and leaves those far from any node blank.
func meshPlane(f fields.Field, origin int) *plane {
	across, up := 0, 1
	if f.Positions[0].IsLatitude() {
		across, up = 1, 0
	}
	p := &plane{xAxis: f.Positions[across], yAxis: f.Positions[up]}
	xs, ys, stride := p.xAxis.Values, p.yAxis.Values, f.Size()/f.Axes[0].Size
	const pixels = 192
	p.x, p.y = ruler{pixels: pixels}, ruler{pixels: pixels}
	p.x.add(xs...)
	p.y.add(ys...)
	p.x.extent, p.y.extent = p.x.padded(0.02), p.y.padded(0.02)
	p.source = slices.Repeat([]int{-1}, pixels*pixels)
	distances := make([]float64, pixels*pixels)
	radius := 1 + pixels/math.Sqrt(float64(len(xs)))
	for node := range xs {
		cx, cy := (xs[node]-p.x.low)/(p.x.high-p.x.low)*pixels-0.5, (ys[node]-p.y.low)/(p.y.high-p.y.low)*pixels-0.5
		for j := max(0, int(cy-radius)); j <= min(pixels-1, int(cy+radius)); j++ {
			for i := max(0, int(cx-radius)); i <= min(pixels-1, int(cx+radius)); i++ {
				k, d := j*pixels+i, (float64(i)-cx)*(float64(i)-cx)+(float64(j)-cy)*(float64(j)-cy)
				if d <= radius*radius && (p.source[k] < 0 || d < distances[k]) {
					p.source[k], distances[k] = origin+node*stride, d
				}
			}
		}
	}
	p.locate = func(index int) (x, y float64, inside bool) {
		node := (index - origin) / stride
		return xs[node], ys[node], index == origin+node*stride
	}
	return p
}
