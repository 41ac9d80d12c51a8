package correlation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/reckon-da/reckon/graph"
)

// separable is the Kronecker product of one square root for each direction of a planar grid.
func separable(axes [][]float64, periods []float64, length float64) (Modes, error) {
	product := Modes{Count: 1, Sites: 1}
	factors := make([]Modes, len(axes))
	for d, values := range axes {
		var err error
		if factors[d], err = line(values, periods[d], length); err != nil {
			return Modes{}, err
		}
		product.Count *= factors[d].Count
		product.Sites *= factors[d].Sites
	}
	product.Expand = func(v graph.Value) graph.Value {
		if v.Err() != nil {
			return v
		}
		batch := v.Shape()[0]
		// Each pass expands the last direction and moves it to the front.
		for _, f := range slices.Backward(factors) {
			v = f.Expand(v.Reshape(-1, f.Count)).Reshape(batch, -1, f.Sites).Transpose(0, 2, 1)
		}
		return v.Reshape(batch, product.Sites)
	}
	return product, nil
}

// denseLine is the most points for which a matrix is as cheap as an FFT.
const denseLine = 512

func line(values []float64, period, length float64) (Modes, error) {
	n := len(values)
	if n > denseLine && isRing(values, period) {
		return circulant(n, period, length), nil
	}
	if span := values[n-1] - values[0]; n > denseLine && period == 0 && isRing(values, span*float64(n)/float64(n-1)) && 8*length < span {
		// An evenly spaced line is part of a ring that is long enough for its ends not to meet.
		step := span / float64(n-1)
		size := (n + int(8*length/step) + denseLine) / denseLine * denseLine
		ring := circulant(size, step*float64(size), length)
		return Modes{Count: size, Sites: n, Expand: func(c graph.Value) graph.Value { return ring.Expand(c).Slice(1, 0, n) }}, nil
	}
	return lowRank(n, func(i, j int) float64 { return wrapped(values[i]-values[j], period, length) })
}

func circulant(n int, period, length float64) Modes {
	row := make([]float64, n)
	for i := range row {
		row[i] = wrapped(float64(i)*period/float64(n), period, length)
	}
	var amplitudes []float64
	for _, c := range fourier.NewFFT(n).Coefficients(nil, row) {
		amplitudes = append(amplitudes, math.Sqrt(max(real(c), 0)))
	}
	gain := graph.Const(amplitudes)
	return Modes{Count: n, Sites: n, Expand: func(c graph.Value) graph.Value { return c.RFFT(1).Scale(gain).IRFFT(n) }}
}

// zonal handles a global latitude-longitude grid, on which each zonal wave has a small covariance between latitudes.
func zonal(latitudes []float64, longitudes int, length float64) Modes {
	rows := len(latitudes)
	spectra := zonalSpectra(latitudes, longitudes, length)
	var profiles []graph.Value // [rank, rows] for each wave
	var waves []float64        // [wave, longitudes]
	count := 0
	for m := 0; m <= longitudes/2; m++ {
		phases := []float64{0, math.Pi / 2}
		if m == 0 || 2*m == longitudes {
			phases = phases[:1]
		}
		weight := float64(len(phases)) / float64(longitudes)
		modes, _ := pivotedCholesky(rows, func(i, j int) float64 { return weight * spectra[max(i, j)][min(i, j)][m] }, tolerance/10, rows)
		if len(modes) == 0 {
			continue
		}
		for _, phase := range phases {
			profiles = append(profiles, graph.Const(modes, len(modes)/rows, rows))
			count += len(modes) / rows
			for k := range longitudes {
				waves = append(waves, math.Cos(2*math.Pi*float64(m*k)/float64(longitudes)-phase))
			}
		}
	}
	basis := graph.Const(waves, len(profiles), longitudes)
	return Modes{Count: count, Sites: rows * longitudes, Expand: func(c graph.Value) graph.Value {
		amplitudes, at := make([]graph.Value, len(profiles)), 0
		for w, profile := range profiles {
			rank := profile.Shape()[0]
			amplitudes[w] = c.Slice(1, at, at+rank).MatMul(profile).Reshape(-1)
			at += rank
		}
		return graph.Stack(0, amplitudes...).Transpose(1, 0).MatMul(basis).Reshape(-1, rows*longitudes)
	}}
}

// zonalSpectra returns the Fourier transform along longitude of the correlation between latitudes i and j ≤ i.
func zonalSpectra(latitudes []float64, longitudes int, length float64) [][][]float64 {
	fft := fourier.NewFFT(longitudes)
	ring, cosines, coefficients := make([]float64, longitudes), make([]float64, longitudes), make([]complex128, longitudes/2+1)
	for k := range cosines {
		cosines[k] = math.Cos(2 * math.Pi * float64(k) / float64(longitudes))
	}
	spectra := make([][][]float64, len(latitudes))
	for i, a := range latitudes {
		for _, b := range latitudes[:i+1] {
			sines, scale := math.Sin(a*radian)*math.Sin(b*radian), math.Cos(a*radian)*math.Cos(b*radian)
			for k := range ring {
				ring[k] = chordal(sines+scale*cosines[k], length)
			}
			spectrum := make([]float64, len(coefficients))
			for m, c := range fft.Coefficients(coefficients, ring) {
				spectrum[m] = real(c)
			}
			spectra[i] = append(spectra[i], spectrum)
		}
	}
	return spectra
}
