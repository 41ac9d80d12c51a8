//go:build generate

package main

import "math"

// arithmetic is what a butterfly needs of the language that it is written in.
type arithmetic interface {
	// axpy returns a + k*b.
	axpy(a value, k float64, b value) value
}

// value names a result in straight-line code.
type value int

// term is a value times a constant that has not been applied yet. Deferring
// constants turns every multiplication into part of a fused multiply-add.
type term struct {
	v     value
	scale float64
}

type number struct{ re, im term }

func plain(re, im value) number { return number{term{re, 1}, term{im, 1}} }

func (z number) times(k float64) number {
	return number{term{z.re.v, z.re.scale * k}, term{z.im.v, z.im.scale * k}}
}

func (z number) timesI() number { return number{term{z.im.v, -z.im.scale}, z.re} }

func near(a, b float64) bool { return math.Abs(a-b) < 1e-14 }

// butterfly writes small Fourier transforms. A sum keeps the scale of its first
// operand, and input 0 always comes first, so every output has scale 1.
type butterfly struct{ arithmetic }

func (b butterfly) sum(x, y term) term {
	switch ratio := y.scale / x.scale; {
	case near(x.scale, 0):
		return y
	case near(y.scale, 0):
		return x
	case near(math.Abs(ratio), 1):
		return term{b.axpy(x.v, math.Round(ratio), y.v), x.scale}
	default:
		return term{b.axpy(x.v, ratio, y.v), x.scale}
	}
}

func (b butterfly) add(x, y number) number { return number{b.sum(x.re, y.re), b.sum(x.im, y.im)} }
func (b butterfly) sub(x, y number) number { return b.add(x, y.times(-1)) }

func root(k, n int) (sin, cos float64) {
	k %= n
	if 2*k > n {
		k -= n
	}
	return math.Sincos(-2 * math.Pi * float64(k) / float64(n))
}

// dft asks for each input once, and for all of them before it gives any output.
func (b butterfly) dft(n int, in func(int) number, out func(int, number)) {
	switch n {
	case 1:
		out(0, in(0))
	case 2:
		x, y := in(0), in(1)
		out(0, b.add(x, y))
		out(1, b.sub(x, y))
	case 3, 5, 7:
		b.odd(n, in, out)
	case 4, 6, 10:
		b.composite(n/2, 2, in, out)
	case 9:
		b.composite(3, 3, in, out)
	default:
		b.composite(n/4, 4, in, out)
	}
}

func (b butterfly) odd(n int, in func(int) number, out func(int, number)) {
	first := in(0)
	var sums, differences []number
	for j := 1; 2*j < n; j++ {
		x, y := in(j), in(n-j)
		sums, differences = append(sums, b.add(x, y)), append(differences, b.sub(x, y))
	}
	for k := 0; 2*k < n; k++ {
		even, odd := first, number{}
		for j := range sums {
			sin, cos := root((j+1)*k, n)
			even, odd = b.add(even, sums[j].times(cos)), b.add(odd, differences[j].times(sin))
		}
		out(k, b.add(even, odd.timesI()))
		if k > 0 {
			out(n-k, b.sub(even, odd.timesI()))
		}
	}
}

// composite runs q transforms of length p, then p of length q. Coprime factors need no twiddles.
func (b butterfly) composite(p, q int, in func(int) number, out func(int, number)) {
	n, coprime := p*q, p%q != 0 && q%p != 0
	middle := make([]number, n)
	for j := range q {
		start := j
		if coprime {
			start = j * p
		}
		b.dft(p, func(i int) number { return in((start + i*q) % n) }, func(k int, z number) { middle[k*q+j] = z })
	}
	for k := range p {
		b.dft(q, func(j int) number {
			z := middle[k*q+j]
			if coprime {
				return z
			}
			sin, cos := root(j*k, n)
			return b.add(z.times(cos), z.timesI().times(sin))
		}, func(j int, z number) {
			index := k + j*p
			for coprime && index%q != j {
				index = (index + p) % n
			}
			out(index, z)
		})
	}
}
