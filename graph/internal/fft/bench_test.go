package fft

import (
	"fmt"
	"testing"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/parallel"
)

// testdata/scipy_times.py times the same shapes in SciPy. Use -cpu to set the threads.

func benchmarkReal[T float32 | float64](b *testing.B) {
	set, _ := isa.Chosen()
	for _, s := range [][]int{
		{1, 128}, {1, 200}, {1, 400}, {1, 512}, {64, 128}, {64, 200}, {64, 400}, {64, 512},
		{64, 32, 32}, {1, 64, 64}, {1, 100, 100}, {1, 128, 128}, {1, 256, 256},
	} {
		batch, size, n := s[0], product(s[1:]), s[len(s)-1]
		modes := size / n * (n/2 + 1)
		signal := Planes[T]{Re: make([]T, batch*size), ReStride: size}
		spectrum := Planes[T]{make([]T, batch*modes), make([]T, batch*modes), modes, modes}
		b.Run(fmt.Sprint("forward", s), func(b *testing.B) {
			for plan := New[T](set, parallel.Threads(), RealForward, batch, s[1:]); b.Loop(); {
				plan.Run(spectrum, signal)
			}
		})
		b.Run(fmt.Sprint("inverse", s), func(b *testing.B) {
			for plan := New[T](set, parallel.Threads(), RealInverse, batch, s[1:]); b.Loop(); {
				plan.Run(signal, spectrum)
			}
		})
	}
}

func BenchmarkReal64(b *testing.B) { benchmarkReal[float64](b) }
func BenchmarkReal32(b *testing.B) { benchmarkReal[float32](b) }

func BenchmarkSine(b *testing.B) {
	set, _ := isa.Chosen()
	for _, s := range [][]int{{3 * 119, 95, 1}, {3, 119, 95}, {3 * 959, 767, 1}, {3, 959, 767}} {
		x, y := make([]float64, product(s)), make([]float64, product(s))
		for i := range x {
			x[i], y[i] = float64(i%7), 1
		}
		b.Run(fmt.Sprint(s), func(b *testing.B) {
			for sine := NewSine[float64](set, parallel.Threads(), s[0], s[1], s[2]); b.Loop(); {
				sine.Run(y, x)
			}
		})
	}
}
