package fft

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/reckon-da/reckon/graph/internal/isa"
)

// alongAxis maps each line along the middle axis of [outer, n, inner] to one of length m.
func alongAxis(x []complex128, n, m, inner int, f func([]complex128) []complex128) []complex128 {
	y, line := make([]complex128, len(x)/n*m), make([]complex128, n)
	for s := range len(x) / n {
		for j := range line {
			line[j] = x[(s/inner*n+j)*inner+s%inner]
		}
		for j, v := range f(line)[:m] {
			y[(s/inner*m+j)*inner+s%inner] = v
		}
	}
	return y
}

// reference follows NumPy's definitions with gonum's transforms.
func reference(kind Kind, x []complex128, lengths []int) []complex128 {
	transform := func(n int) func([]complex128) []complex128 {
		plan := fourier.NewCmplxFFT(n)
		if kind == Forward || kind == RealForward {
			return func(x []complex128) []complex128 { return plan.Coefficients(nil, x) }
		}
		return func(x []complex128) []complex128 {
			for j := len(x); j < n; j++ {
				x = append(x, cmplx.Conj(x[n-j]))
			}
			return plan.Sequence(nil, x)
		}
	}
	n := lengths[len(lengths)-1]
	inner := kind.modes(n)
	if kind != RealInverse {
		x = alongAxis(x, n, inner, 1, transform(n))
	}
	for _, m := range slices.Backward(lengths[:len(lengths)-1]) {
		x = alongAxis(x, m, m, inner, transform(m))
		inner *= m
	}
	if kind == RealInverse {
		x = alongAxis(x, n/2+1, n, 1, transform(n))
	}
	return x
}

const gap = -777 // fills the space between arrays

func newPlanes[T float32 | float64](batch, size int, isReal bool) Planes[T] {
	p := Planes[T]{Re: slices.Repeat([]T{gap}, batch*(size+1)), ReStride: size + 1}
	if !isReal {
		p.Im, p.ImStride = slices.Repeat([]T{gap}, batch*(size+3)), size+3
	}
	return p
}

func planesOf[T float32 | float64](x []complex128, batch int, isReal bool) Planes[T] {
	size := len(x) / batch
	p := newPlanes[T](batch, size, isReal)
	for i, v := range x {
		p.Re[i/size*p.ReStride+i%size] = T(real(v))
		if !isReal {
			p.Im[i/size*p.ImStride+i%size] = T(imag(v))
		}
	}
	return p
}

func (p Planes[T]) flat() []T { return slices.Concat(p.Re, p.Im) }

func distance[T float32 | float64](a, b []T) (worst float64) {
	for i := range a {
		worst = max(worst, math.Abs(float64(a[i]-b[i])))
	}
	return worst
}

func checkPlan[T float32 | float64](t *testing.T, kind Kind, batch int, lengths []int, x, y []complex128, tolerance float64) {
	src, want := planesOf[T](x, batch, kind == RealForward), planesOf[T](y, batch, kind == RealInverse).flat()
	before := src.flat()
	for _, set := range isa.Supported() {
		name := fmt.Sprintf("%v %T kind %d, %d of %v", set, T(0), kind, batch, lengths)
		dst, again := newPlanes[T](batch, len(y)/batch, kind == RealInverse), newPlanes[T](batch, len(y)/batch, kind == RealInverse)
		plan := New[T](set, 1, kind, batch, lengths)
		plan.Run(dst, src)
		plan.Run(dst, src)
		require.Less(t, distance(dst.flat(), want)/math.Sqrt(float64(product(lengths))), tolerance, name)
		New[T](set, 3, kind, batch, lengths).Run(again, src)
		require.True(t, slices.Equal(dst.flat(), again.flat()), "%s: the threads changed the result", name)
		require.True(t, slices.Equal(src.flat(), before), "%s: the source changed", name)
	}
}

func checkShape(t *testing.T, batch int, lengths ...int) {
	rng := rand.New(rand.NewPCG(uint64(batch), uint64(product(lengths))))
	for kind := Forward; kind <= RealInverse; kind++ {
		size := product(lengths)
		if n := lengths[len(lengths)-1]; kind == RealInverse {
			size = size / n * (n/2 + 1)
		}
		x := make([]complex128, batch*size)
		for i := range x {
			x[i] = complex(rng.NormFloat64(), 0)
			if kind != RealForward {
				x[i] += complex(0, rng.NormFloat64())
			}
		}
		y := reference(kind, x, lengths)
		checkPlan[float64](t, kind, batch, lengths, x, y, 1e-13)
		checkPlan[float32](t, kind, batch, lengths, x, y, 5e-6)
	}
}

func TestLines(t *testing.T) {
	for n := 1; n <= 50; n++ {
		checkShape(t, 1, n)
		checkShape(t, 19, n)
	}
	for _, n := range []int{64, 81, 100, 121, 128, 144, 194, 200, 225, 256, 257, 400, 512, 686} {
		for _, batch := range []int{1, 3, 5, 17} {
			checkShape(t, batch, n)
		}
	}
	checkShape(t, 260, 128)
	checkShape(t, 4, 9000)
}

func TestVolumes(t *testing.T) {
	for _, lengths := range [][]int{{1, 1}, {1, 8}, {9, 1}, {2, 128}, {5, 7}, {32, 32}, {22, 39}, {100, 100}, {3, 4, 5}, {11, 6, 34}, {2, 1, 2}} {
		checkShape(t, 1, lengths...)
		checkShape(t, 2, lengths...)
	}
	checkShape(t, 1, 180, 192)
	checkShape(t, 33, 32, 32)
}

func checkSine[T float32 | float64](t *testing.T, outer, n, inner int, tolerance float64) {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	sines := make([]float64, 2*n+2)
	for j := range sines {
		sines[j] = math.Sin(math.Pi * float64(j) / float64(n+1))
	}
	size := outer * n * inner
	x, want, got, again := make([]T, size), make([]T, size), make([]T, size), make([]T, size)
	for i := range x {
		x[i] = T(rng.NormFloat64())
	}
	for i := range want {
		k, sum := i/inner%n, 0.0
		for j := range n {
			sum += float64(x[i+(j-k)*inner]) * sines[(j+1)*(k+1)%len(sines)]
		}
		want[i] = T(sum)
	}
	for _, set := range isa.Supported() {
		NewSine[T](set, 1, outer, n, inner).Run(got, x)
		NewSine[T](set, 3, outer, n, inner).Run(again, x)
		name := fmt.Sprintf("%v %T [%d %d %d]", set, T(0), outer, n, inner)
		assert.Less(t, distance(got, want)/math.Sqrt(float64(n)), tolerance, name)
		assert.True(t, slices.Equal(got, again), "%s: the threads changed the result", name)
	}
}

func TestSineMatchesDefinition(t *testing.T) {
	shapes := [][3]int{{1, 1, 1}, {3, 2, 1}, {5, 10, 1}, {2, 3, 20}, {2, 22, 5}, {357, 95, 1}, {3, 119, 95}, {17, 767, 1}}
	for n := 1; n < 50; n++ {
		shapes = append(shapes, [3]int{17, n, 1}, [3]int{1, n, 18})
	}
	for _, s := range shapes {
		checkSine[float64](t, s[0], s[1], s[2], 1e-14)
		checkSine[float32](t, s[0], s[1], s[2], 2e-6)
	}
}

func TestLinesOfABatchNeverMix(t *testing.T) {
	const batch, n = 32, 64
	set, _ := isa.Chosen()
	src, dst := newPlanes[float64](batch, n, true), newPlanes[float64](batch, n/2+1, false)
	src.Re[3] = math.NaN()
	New[float64](set, 1, RealForward, batch, []int{n}).Run(dst, src)
	assert.True(t, math.IsNaN(dst.Re[0]), "a NaN must spoil its own line")
	assert.False(t, slices.ContainsFunc(dst.Re[dst.ReStride:], math.IsNaN), "a NaN must spoil no other line")
}

func TestRunDoesNotAllocate(t *testing.T) {
	set, _ := isa.Chosen()
	for _, lengths := range [][]int{{200}, {97}, {256, 256}} {
		size := product(lengths)
		dst, src := newPlanes[float64](3, size, false), newPlanes[float64](3, size, false)
		plan, sine := New[float64](set, 2, RealInverse, 3, lengths), NewSine[float64](set, 2, 3, lengths[0], size/lengths[0])
		assert.Zero(t, testing.AllocsPerRun(5, func() { plan.Run(dst, src); sine.Run(dst.Re, src.Re) }), lengths)
	}
}
