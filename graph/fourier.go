package graph

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// Complex is an array of complex numbers.
type Complex struct{ Re, Im Value }

// Add returns c + d.
func (c Complex) Add(d Complex) Complex { return Complex{c.Re.Add(d.Re), c.Im.Add(d.Im)} }

// Sub returns c - d.
func (c Complex) Sub(d Complex) Complex { return Complex{c.Re.Sub(d.Re), c.Im.Sub(d.Im)} }

// Mul returns c * d, element by element.
func (c Complex) Mul(d Complex) Complex {
	scaled, turned := c.Scale(d.Re), c.MulI().Scale(d.Im)
	// Spectral operators are often real or imaginary, and then half of the work is left out.
	switch {
	case !slices.Equal(d.Re.shape(), d.Im.shape()) || !slices.Equal(c.Re.shape(), c.Im.shape()) || scaled.Re.err != nil || turned.Re.err != nil:
	case d.Im.isZero():
		return scaled
	case d.Re.isZero():
		return turned
	}
	return scaled.Add(turned)
}

func (v Value) isZero() bool {
	c, ok := v.n.Splat()
	return ok && c == 0
}

// Scale returns c * v for a real v.
func (c Complex) Scale(v Value) Complex { return Complex{c.Re.Mul(v), c.Im.Mul(v)} }

// MulI returns c times the imaginary unit.
func (c Complex) MulI() Complex { return Complex{c.Im.Neg(), c.Re} }

// Conj returns the conjugate.
func (c Complex) Conj() Complex { return Complex{c.Re, c.Im.Neg()} }

// RFFT transforms the last one, two or three axes, as NumPy's rfftn does. Of the last axis, with length n,
// it keeps the modes 0 to n/2. Any length works, and those with factors 2, 3 and 5 are fastest.
func (v Value) RFFT(axes int) Complex { return spectrum(ir.RealFFT, axes, v) }

// FFT transforms the last one, two or three axes, as NumPy's fftn does.
func (c Complex) FFT(axes int) Complex { return spectrum(ir.FFT, axes, c.Re, c.Im) }

// IFFT inverts FFT.
func (c Complex) IFFT(axes int) Complex {
	sum := spectrum(ir.InverseFFT, axes, c.Re, c.Im)
	if sum.Re.err != nil {
		return sum
	}
	return sum.Scale(Scalar(1 / float64(ir.Size(sum.Re.shape()[sum.Re.Rank()-axes:]))))
}

// IRFFT inverts RFFT, given the lengths of the real axes.
func (c Complex) IRFFT(lengths ...int) Value {
	// Scaling first lets the factor fold into a constant that the spectrum is multiplied by.
	c = c.Scale(Scalar(1 / float64(ir.Size(lengths))))
	return transform(ir.InverseRealFFT, len(lengths), []Value{c.Re, c.Im}, func(have []int, args []*ir.Node) Value {
		last := len(lengths) - 1
		if want := ir.Resized(lengths, last, lengths[last]/2+1); lengths[last] < 1 || !slices.Equal(have, want) {
			return Errorf("IRFFT: lengths %v need a spectrum whose shape ends in %v, not %v", lengths, want, args[0].Shape)
		}
		return Value{n: ir.NewFourier(ir.InverseRealFFT, slices.Clone(lengths), args...)}
	})
}

func spectrum(op ir.Op, axes int, args ...Value) Complex {
	both := transform(op, axes, args, func(lengths []int, args []*ir.Node) Value {
		return Value{n: ir.NewFourier(op, lengths, args...)}
	})
	return Complex{both.Index(-axes-1, 0), both.Index(-axes-1, 1)}
}

// transform checks the operands of a Fourier transform, and calls f with the lengths of their last axes.
func transform(op ir.Op, axes int, args []Value, f func(lengths []int, args []*ir.Node) Value) Value {
	return broadcast(op.String(), args, func(args ...*ir.Node) Value {
		shape := args[0].Shape
		if axes < 1 || axes > min(3, len(shape)) || ir.Size(shape[len(shape)-axes:]) == 0 {
			return Errorf("%v: cannot transform %d axes of shape %v; it takes the last 1, 2 or 3, and none may be empty", op, axes, shape)
		}
		return f(shape[len(shape)-axes:], args)
	})
}

// SineTransform returns y[k] = Σ v[j] sin(π(j+1)(k+1)/(n+1)) along an axis of length n.
// Applied twice, it multiplies by (n+1)/2.
func (v Value) SineTransform(axis int) Value {
	return v.along("SineTransform", axis, func(axis, _ int) Value { return Value{n: ir.NewSine(v.n, axis)} })
}
