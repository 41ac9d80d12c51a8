package emit

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

const (
	// tileLength is the complex numbers that a block transforms at once. Two copies take 32 KB in float64.
	tileLength = 1024
	// stridedLength leaves room in a tile for four neighbouring sequences, so that loads fill whole sectors.
	stridedLength = tileLength / 4
	// largestRadix is the largest prime factor for which a direct sum beats Bluestein's algorithm.
	largestRadix = 127
)

// radices splits n into fours and primes.
func radices(n int) (factors []int) {
	for ; n%4 == 0; n /= 4 {
		factors = append(factors, 4)
	}
	for p := 2; p*p <= n; p++ {
		for ; n%p == 0; n /= p {
			factors = append(factors, p)
		}
	}
	if n > 1 || factors == nil {
		factors = append(factors, n)
	}
	return factors
}

// transform computes unscaled Fourier transforms with Stockham's algorithm, in as few launches as shared memory allows.
func (e *emitter) transform(l lines, inverse bool, load, store port) {
	factors := radices(l.n)
	if slices.Max(factors) > largestRadix {
		e.bluestein(l, inverse, load, store)
		return
	}
	limit := stridedLength
	if l.inner == 1 && l.n <= tileLength {
		limit = tileLength
	}
	defer func(used int) { e.workspace = used }(e.workspace)
	var between []planes
	for pass, done := 0, 1; ; pass++ {
		count := 1
		for count < len(factors) && ir.Size(factors[:count+1]) <= limit {
			count++
		}
		if count == len(factors) {
			e.pass(l, inverse, done, factors, load, store)
			return
		}
		if pass < 2 {
			between = append(between, e.temporaryPlanes(l))
		}
		e.pass(l, inverse, done, factors[:count], load, between[pass%2].store)
		load, done, factors = between[pass%2].load, done*ir.Size(factors[:count]), factors[count:]
	}
}

// A spiral names a table of complex numbers, kept as pairs.
type spiral struct {
	kind    string
	n       int
	inverse bool
}

func (e *emitter) spiral(key spiral, values func() []complex128) array {
	return table(e, key, func() (pairs []float64) {
		for _, z := range values() {
			pairs = append(pairs, real(z), imag(z))
		}
		return pairs
	})
}

// root returns exp(∓2πi j/n).
func root(j, n int, inverse bool) complex128 {
	if 2*j > n {
		j -= n
	}
	if !inverse {
		j = -j
	}
	return cmplx.Rect(1, 2*math.Pi*float64(j)/float64(n))
}

// rotate multiplies re and im by an element of a spiral.
func (k *kernel) rotate(by array, index string) {
	k.line(`{
		const real *w = %s + 2 * (%s), turned = re * w[0] - im * w[1];
		im = re * w[1] + im * w[0], re = turned;
	}`, k.reads(by), index)
}

// pass joins transforms of length done into ones that are longer by the product of factors. It is one
// Stockham step of that large radix, whose butterflies, the columns, take small steps in shared memory.
func (e *emitter) pass(l lines, inverse bool, done int, factors []int, load, store port) {
	radix := ir.Size(factors)
	perLine := l.n / radix
	columns := l.outer * perLine * l.inner
	// Small problems take fewer columns in a block, so that they have more blocks.
	width := min(tileLength/radix, columns, max(divideUp(columns, busyBlocks), divideUp(Threads, radix), tileLength/stridedLength))
	tile := width * radix
	// A tile is ordered as memory is: along the transform if that is contiguous, and otherwise across it.
	gap, columnGap := width, 1
	if perLine*l.inner == 1 {
		gap, columnGap = 1, radix
	}
	roots := e.spiral(spiral{"roots", l.n, inverse}, func() (z []complex128) {
		for j := range l.n {
			z = append(z, root(j, l.n, inverse))
		}
		return z
	})

	k := e.kernel()
	k.counts(l.outer * l.n * l.inner)
	eachElement := func() {
		k.line("#pragma unroll 1\nfor (int e = threadIdx.x; e < %d; e += %d) {\nconst int r = e / %d %% %d;", tile, Threads, gap, radix)
	}
	locate := func() {
		k.line(`const ix column = item * %d + e / %d %% %[1]d;
			const ix o = column / %[3]d, j = column / %[4]d %% %[5]d, i = column %% %[4]d;`, width, columnGap, perLine*l.inner, l.inner, perLine)
	}
	k.line("__shared__ real x[2][%d], y[2][%[1]d];", tile)
	blocks := k.eachBlock(divideUp(columns, width), 0)
	eachElement()
	locate()
	k.line("const ix f = j + (ix)r * %d;\nreal re = 0, im = 0;\nif (column < %d) {", perLine, columns)
	load(k)
	if done > 1 {
		k.line("const ix turn = j %% %d * r * %d;", done, perLine/done)
		k.rotate(roots, "turn")
	}
	k.line("}\nx[0][e] = re, y[0][e] = im;\n}\n__syncthreads();")

	span := 1
	for step, p := range factors {
		eachElement()
		k.line(`const int first = e + (r / %[1]d * %[2]d + r %% %[2]d - r) * %[3]d;
			real re = x[%[4]d][first], im = y[%[4]d][first];
			#pragma unroll 4
			for (int q = 1; q < %[5]d; q++) {
				const real *w = %[6]s + (ix)(q * r %% %[1]d) * %[7]d, a = x[%[4]d][first + q * %[8]d], b = y[%[4]d][first + q * %[8]d];
				re += a * w[0] - b * w[1], im += a * w[1] + b * w[0];
			}`, span*p, span, gap, step%2, p, k.reads(roots), 2*l.n/(span*p), radix/p*gap)
		if span *= p; step < len(factors)-1 {
			k.line("x[%d][e] = re, y[%[1]d][e] = im;", 1-step%2)
		} else {
			locate()
			k.line("const ix f = (j / %[1]d * %[2]d + r) * %[1]d + j %% %[1]d;\nif (column < %[3]d) {", done, radix, columns)
			store(k)
			k.line("}")
		}
		k.line("}\n__syncthreads();")
	}
	k.line("}")
	k.launch(blocks)
}

// bluestein writes a transform of any length as a convolution with a chirp, of a length that is a power of two.
func (e *emitter) bluestein(l lines, inverse bool, load, store port) {
	long := lines{l.outer, powerOfTwo(2*l.n - 1), l.inner}
	values := func() (z []complex128) {
		for j := range l.n {
			z = append(z, root(j*j%(2*l.n), 2*l.n, inverse))
		}
		return z
	}
	chirp := e.spiral(spiral{"chirp", l.n, inverse}, values)
	filter := e.spiral(spiral{"filter", l.n, inverse}, func() []complex128 {
		z := make([]complex128, long.n)
		for j, c := range values() {
			z[j] = cmplx.Conj(c) / complex(float64(long.n), 0)
			z[(long.n-j)%long.n] = z[j]
		}
		return fourier.NewCmplxFFT(long.n).Coefficients(z, z)
	})
	defer func(used int) { e.workspace = used }(e.workspace)
	spectrum := e.temporaryPlanes(long)
	e.transform(long, false, func(k *kernel) {
		k.line("if (f < %d) {", l.n)
		load(k)
		k.rotate(chirp, "f")
		k.line("}")
	}, func(k *kernel) {
		k.rotate(filter, "f")
		spectrum.store(k)
	})
	e.transform(long, true, spectrum.load, func(k *kernel) {
		k.line("if (f < %d) {", l.n)
		k.rotate(chirp, "f")
		store(k)
		k.line("}")
	})
}
