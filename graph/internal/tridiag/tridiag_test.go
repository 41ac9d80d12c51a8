package tridiag

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/reckon-da/reckon/graph/internal/isa"
)

// problem is a batch of diagonally dominant systems, built from their solution.
type problem struct {
	outer, n, inner                int
	lower, diagonal, upper, rhs, x []float64
}

// newProblem draws the coefficients at random, or takes those of a Helmholtz problem.
func newProblem(outer, n, inner int, helmholtz bool) problem {
	rng := rand.New(rand.NewPCG(uint64(n), uint64(inner)))
	fill := func(offset float64) []float64 {
		v := make([]float64, outer*n*inner)
		for i := range v {
			v[i] = offset + 2*rng.Float64() - 1
		}
		return v
	}
	p := problem{outer, n, inner, fill(0), fill(4), fill(0), fill(0), fill(0)}
	for at := range p.x {
		if helmholtz {
			p.lower[at], p.upper[at] = 1, 1
			p.diagonal[at] = 2*math.Cos(math.Pi*float64(at%inner+1)/float64(inner+1)) - 4.001
		}
		p.rhs[at] = p.diagonal[at] * p.x[at]
		i := at / inner % n
		if i > 0 {
			p.rhs[at] += p.lower[at] * p.x[at-inner]
		} else {
			p.lower[at] = math.NaN()
		}
		if i < n-1 {
			p.rhs[at] += p.upper[at] * p.x[at+inner]
		} else {
			p.upper[at] = math.NaN()
		}
	}
	return p
}

func convert[T float32 | float64](v []float64) []T {
	out := make([]T, len(v))
	for i := range v {
		out[i] = T(v[i])
	}
	return out
}

func solvers[T float32 | float64](set isa.Set, threads int, p problem) map[string]func(x, rhs []T) {
	plan := New[T](set, threads, p.outer, p.n, p.inner)
	lower, diagonal, upper := convert[T](p.lower), convert[T](p.diagonal), convert[T](p.upper)
	return map[string]func(x, rhs []T){
		"plan":     func(x, rhs []T) { plan.Run(x, lower, diagonal, upper, rhs) },
		"factored": Factor[T](set, threads, p.outer, p.n, p.inner, p.lower, p.diagonal, p.upper).Run,
	}
}

func check[T float32 | float64](t *testing.T, set isa.Set, p problem, tolerance float64) {
	threaded := solvers[T](set, 3, p)
	for name, solve := range solvers[T](set, 1, p) {
		name, again := fmt.Sprintf("%s %v %T [%d %d %d]", name, set, T(0), p.outer, p.n, p.inner), threaded[name]
		x, y, rhs := make([]T, len(p.x)), make([]T, len(p.x)), convert[T](p.rhs)
		assert.Zero(t, testing.AllocsPerRun(1, func() { solve(x, rhs) }), name)
		for i := range x {
			if !(math.Abs(float64(x[i])-p.x[i]) < tolerance) {
				t.Fatalf("%s: x[%d] = %v, want %v", name, i, x[i], p.x[i])
			}
		}
		again(y, rhs)
		assert.True(t, slices.Equal(x, y), "%s: the threads changed the result", name)
		assert.True(t, slices.Equal(rhs, convert[T](p.rhs)), "%s: the input changed", name)
	}
}

func TestRecoversKnownSolution(t *testing.T) {
	shapes := [][3]int{{0, 4, 1}, {1, 1, 1}, {1, 50, 1}, {3, 2, 1}, {37, 50, 1}, {6, 7, 1}, {2, 1, 19}, {2, 9, 3}, {3, 2, 8}, {3, 119, 95}, {700, 99, 1}, {2, 200, 171}}
	for i, s := range shapes {
		p := newProblem(s[0], s[1], s[2], i%2 == 1)
		for _, set := range isa.Supported() {
			check[float64](t, set, p, 1e-12)
			check[float32](t, set, p, 1e-4)
		}
	}
}

func TestFactoredIsSafeForConcurrentUse(t *testing.T) {
	p := newProblem(3, 200, 150, true)
	set, _ := isa.Chosen()
	solve, want := solvers[float64](set, 2, p)["factored"], make([]float64, len(p.x))
	solve(want, p.rhs)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			x := make([]float64, len(want))
			for range 10 {
				solve(x, p.rhs)
				assert.True(t, slices.Equal(x, want), "concurrent calls disturbed each other")
			}
		})
	}
	group.Wait()
}

func BenchmarkSolve(b *testing.B) {
	set, _ := isa.Chosen()
	for _, s := range [][3]int{{1, 50, 1}, {64, 50, 1}, {3, 119, 95}, {3, 959, 767}} {
		p := newProblem(s[0], s[1], s[2], true)
		x := make([]float64, len(p.x))
		for threads := 1; threads <= 2; threads++ {
			all := solvers[float64](set, threads, p)
			for _, name := range []string{"plan", "factored"} {
				b.Run(fmt.Sprintf("%s/%v/threads=%d", name, s, threads), func(b *testing.B) {
					for solve := all[name]; b.Loop(); {
						solve(x, p.rhs)
					}
				})
			}
		}
	}
}
