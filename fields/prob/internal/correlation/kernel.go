package correlation

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// kernel gives the correlation between two sites.
type kernel func(i, j int) float64

func bell(d, length float64) float64 { return math.Exp(-d * d / (2 * length * length)) }

// wrapped sums the periodic images, which keeps long correlations positive semi-definite.
func wrapped(d, period, length float64) float64 {
	if period == 0 {
		return bell(d, length)
	}
	if length > 2*period {
		return 1
	}
	d = math.Remainder(d, period)
	sum, norm := bell(d, length), 1.0
	for image := period; image < 8*length+period/2; image += period {
		sum += bell(d+image, length) + bell(d-image, length)
		norm += 2 * bell(image, length)
	}
	return sum / norm
}

func planar(points [][]float64, periods []float64, length float64) kernel {
	return func(i, j int) float64 {
		c := 1.0
		for d, period := range periods {
			c *= wrapped(points[i][d]-points[j][d], period, length)
		}
		return c
	}
}

const radian = math.Pi / 180

// chordal is the correlation of two points on the sphere, from the cosine of their angle.
func chordal(cosine, length float64) float64 {
	return math.Exp((cosine - 1) * fields.EarthRadius * fields.EarthRadius / (length * length))
}

func spherical(points [][]float64, length float64) kernel {
	unit := make([][3]float64, len(points))
	for i, p := range points {
		sinLon, cosLon := math.Sincos(p[0] * radian)
		sinLat, cosLat := math.Sincos(p[1] * radian)
		unit[i] = [3]float64{cosLat * cosLon, cosLat * sinLon, sinLat}
	}
	return func(i, j int) float64 { return chordal(floats.Dot(unit[i][:], unit[j][:]), length) }
}

// maxEntries bounds a dense square root at 400 MB.
const maxEntries = 50_000_000

// pivotedCholesky returns at most limit modes, each of n values, that leave no site more than floor of variance.
func pivotedCholesky(n int, k kernel, floor float64, limit int) (modes []float64, complete bool) {
	left := make([]float64, n)
	for i := range left {
		left[i] = k(i, i)
	}
	for {
		pivot := floats.MaxIdx(left)
		if complete = left[pivot] <= floor; complete || len(modes) == limit*n {
			return modes, complete
		}
		mode := make([]float64, n)
		for i := range mode {
			mode[i] = k(i, pivot)
		}
		for at := 0; at < len(modes); at += n {
			floats.AddScaled(mode, -modes[at+pivot], modes[at:at+n])
		}
		floats.Scale(1/math.Sqrt(left[pivot]), mode)
		for i, v := range mode {
			if math.Abs(v) < 1e-30 {
				mode[i] = 0 // products of such values are subnormal, and slow
			}
			left[i] -= v * v
		}
		left[pivot] = 0
		modes = append(modes, mode...)
	}
}

// lowRank works for any sites, at a cost that grows with the number of independent patches.
func lowRank(n int, k kernel) (Modes, error) {
	limit := min(n, maxEntries/n)
	modes, complete := pivotedCholesky(n, k, tolerance, limit)
	if !complete {
		return Modes{}, fmt.Errorf("the length is too short for %d irregular points: it needs over %d modes; use a longer length or a regular grid", n, limit)
	}
	matrix := graph.Const(modes, len(modes)/n, n)
	return Modes{Count: len(modes) / n, Sites: n, Expand: func(c graph.Value) graph.Value { return c.MatMul(matrix) }}, nil
}
