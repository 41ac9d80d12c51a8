package ir

import (
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
)

// defineFourier evaluates all four transforms through a full complex one.
func defineFourier(n *Node, out []float64, in [][]float64) {
	size := Size(n.Ints)
	last := n.Ints[len(n.Ints)-1]
	inWidth, outWidth := n.Args[0].Shape[len(n.Args[0].Shape)-1], n.Shape[len(n.Shape)-1]
	rows := size / last
	batch := len(in[0]) / (rows * inWidth)

	z := make([]complex128, batch*size)
	for i, re := range in[0] {
		v := complex(re, 0)
		if len(in) > 1 {
			v = complex(re, in[1][i])
		}
		if n.Op == InverseRealFFT {
			v *= complex(multiplicity(i%inWidth, last), 0)
		}
		z[i/inWidth*last+i%inWidth] = v
	}
	shape := slices.Concat([]int{batch}, n.Ints)
	for axis := 1; axis < len(shape); axis++ {
		transform(z, shape, axis, n.Op == InverseFFT || n.Op == InverseRealFFT)
	}
	if n.Op == InverseRealFFT {
		for i, v := range z {
			out[i] = real(v)
		}
		return
	}
	plane := rows * outWidth
	for i := range batch * plane {
		v, at := z[i/outWidth*last+i%outWidth], i+i/plane*plane
		out[at], out[at+plane] = real(v), imag(v)
	}
}

// multiplicity counts the modes of a full spectrum that mode k of the half spectrum stands for.
func multiplicity(k, length int) float64 { return choose(k == 0 || 2*k == length, 1, 2) }

func transform(z []complex128, shape []int, axis int, inverse bool) {
	fft, line := fourier.NewCmplxFFT(shape[axis]), make([]complex128, shape[axis])
	lines(shape, axis, func(start, stride int) {
		for k := range line {
			line[k] = z[start+k*stride]
		}
		if inverse {
			fft.Sequence(line, line)
		} else {
			fft.Coefficients(line, line)
		}
		for k, v := range line {
			z[start+k*stride] = v
		}
	})
}

func defineSine(n *Node, out []float64, in [][]float64) {
	x, length := in[0], n.Shape[n.Axis]
	fft, line := fourier.NewFFT(2*length+2), make([]float64, 2*length+2)
	spectrum := make([]complex128, length+2)
	lines(n.Shape, n.Axis, func(start, stride int) {
		for k := range length {
			line[k+1] = x[start+k*stride]
		}
		fft.Coefficients(spectrum, line)
		for k := range length {
			out[start+k*stride] = -imag(spectrum[k+1])
		}
	})
}
