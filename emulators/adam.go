package emulators

import (
	"fmt"
	"math"

	"github.com/reckon-da/reckon/graph"
)

const (
	adamBeta1, adamBeta2 = 0.9, 0.999
	adamEpsilon          = 1e-8
	// adamFloor keeps the moments of idle weights from decaying into subnormal numbers, which are slow.
	adamFloor = 1e-30
)

// adam is AdamW with clipping, compiled so that it runs on vector kernels.
type adam struct {
	program     *graph.Program
	state, next [][]float32 // the weights, and the first and second moments
	scalars     [3]float32  // the step size, the second moment's correction, and the decay
	decay       float64
	in          [][]float32
}

func newAdam(weights []float32, shards int, t Training) (*adam, error) {
	n := len(weights)
	w, first, second := graph.Input("weights", n), graph.Input("first", n), graph.Input("second", n)
	scalars := graph.Input("scalars", 3)
	inputs := []graph.Value{w, first, second, scalars}
	var sum graph.Value
	for shard := range shards {
		g := graph.Input(fmt.Sprint("gradient", shard), n)
		if inputs = append(inputs, g); shard > 0 {
			g = sum.Add(g)
		}
		sum = g
	}
	factor := graph.Scalar(1 / float64(shards))
	if t.Clip > 0 {
		factor = factor.Min(graph.Scalar(t.Clip).Div(sum.Square().Sum().Sqrt().AddConst(adamFloor)))
	}
	g := sum.Mul(factor)
	first = first.MulConst(adamBeta1).Add(g.MulConst(1 - adamBeta1)).AddConst(adamFloor)
	second = second.MulConst(adamBeta2).Add(g.Square().MulConst(1 - adamBeta2)).AddConst(adamFloor)
	change := first.Mul(scalars.Index(0, 0)).Div(second.Mul(scalars.Index(0, 1)).Sqrt().AddConst(adamEpsilon))
	program, err := graph.Compile(inputs, []graph.Value{w.Mul(scalars.Index(0, 2)).Sub(change), first, second},
		graph.Options{Precision: graph.Float32})
	zeros := func() []float32 { return make([]float32, n) }
	return &adam{program: program, decay: t.WeightDecay,
		state: [][]float32{weights, zeros(), zeros()}, next: [][]float32{zeros(), zeros(), zeros()}}, err
}

func (a *adam) weights() []float32 { return a.state[0] }

// update applies the mean of the shards' gradients.
func (a *adam) update(step int, rate float64, gradients [][]float32) error {
	debias := func(beta float64) float64 { return 1 / (1 - math.Pow(beta, float64(step+1))) }
	a.scalars = [3]float32{float32(rate * debias(adamBeta1)), float32(debias(adamBeta2)), float32(1 - rate*a.decay)}
	a.in = append(append(append(a.in[:0], a.state...), a.scalars[:]), gradients...)
	a.state, a.next = a.next, a.state
	return a.program.Run32(a.in, a.state)
}
