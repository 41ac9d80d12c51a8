package spectral

import (
	"testing"

	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// BenchmarkStep times a step of each default model, and its adjoint, which recomputes what it needs.
func BenchmarkStep(b *testing.B) {
	for _, s := range []settings{KS{}, KdV{}, KS2D{}, Kolmogorov{}} {
		m := must(s.Model())
		state := smoothField(m)
		x, cotangent := graph.Input("state", len(state)), graph.Input("cotangent", len(state))
		next := []graph.Value{simulators.Apply(m, simulators.Flat{State: x})}
		time := func(outputs []graph.Value) func(*testing.B) {
			return func(b *testing.B) {
				program := must(graph.Compile([]graph.Value{x, cotangent}, outputs, graph.Options{}))
				in, out := [][]float64{state, state}, [][]float64{make([]float64, len(state))}
				for b.Loop() {
					if err := program.Run(in, out); err != nil {
						b.Fatal(err)
					}
				}
			}
		}
		b.Run(m.Name+"/forward", time(next))
		b.Run(m.Name+"/adjoint", time(graph.VJP(next, []graph.Value{cotangent}, []graph.Value{x})))
	}
}
