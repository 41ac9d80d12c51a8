package graph

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/graph/internal/cpu"
	"github.com/reckon-da/reckon/graph/internal/ir"
)

// largeCase is a random graph with kinks and steps, on arrays large enough for recomputation, threads and chunks.
//
// Its comparisons come first, among ops that IEEE 754 rounds in one way only. Every back end must then break
// each tie as the reference does. The smooth ops of the small graphs follow.
type largeCase struct {
	*randomGraph
	outputs []Value
	options Options
	data    map[Value][]float64
	reached map[string]int
}

func newLargeCase(seed uint64, reached map[string]int) *largeCase {
	c := &largeCase{randomGraph: &randomGraph{Rand: rand.New(rand.NewPCG(seed, 3)), smooth: true}, data: map[Value][]float64{}, reached: reached}
	shape := []int{64 + c.IntN(20), 64 + c.IntN(20)}
	switch seed % 8 {
	case 0: // beyond the second cache, where more is recomputed
		shape = []int{256 + c.IntN(9), 256 + c.IntN(9)}
	case 1, 2:
		shape = []int{2 + c.IntN(4), 30 + c.IntN(20), 70 + c.IntN(9)}
	case 3:
		c.options.Batch = 2 + c.IntN(3)
	case 4, 5: // several members to a chunk
		shape, c.options.Batch = []int{3 + c.IntN(6), 9 + c.IntN(20)}, 29+c.IntN(50)
	}
	if seed%3 == 2 {
		c.options.Precision = Float32
	}
	c.pool = []Value{c.input(shape), c.input(shape)}
	add := func(v Value) {
		const longestAxis = 300 // the reference's transforms take the square of it
		if v.Err() != nil || v.Rank() > 0 && v.Rank() < 5 && v.Size() <= 2*ir.Size(shape) && slices.Max(v.Shape()) <= longestAxis {
			c.pool = append(c.pool, v)
		}
	}
	add(c.sumOfProducts(c.pool[0], c.pool[1]))
	for range 2 + c.IntN(8) {
		add(c.exact(c.pick()))
	}
	c.outputs = []Value{c.kink(c.pick()), c.saturate(c.pick())}
	// Extrema along one axis share a loop, in which a term and its sum have more readers than in any other.
	for _, v := range c.pool[2+c.IntN(2)*c.IntN(len(c.pool)-3):][:2] {
		c.outputs = append(c.outputs, []Value{v.ReduceMax(-1), v.ReduceMin(-1)}[c.IntN(2)])
	}
	for range c.IntN(7) {
		add(c.grow(c.pick()))
	}
	// A sum is one more reader for what it sums, in a loop of its own.
	c.outputs = append(c.outputs, c.pool[len(c.pool)-1], c.anyValue().Mean(-1), c.anyValue().Mean(0))

	used := ir.Sort(nodes(slices.Concat(c.pool, c.outputs)), nil)
	c.inputs = slices.DeleteFunc(c.inputs, func(v Value) bool { return !slices.Contains(used, v.n) })
	for _, v := range c.inputs {
		if c.options.Batch > 0 && c.IntN(4) == 0 {
			c.options.Shared = append(c.options.Shared, v)
		}
		c.draw(v)
	}
	return c
}

func (c *largeCase) anyValue() Value { return c.pool[c.IntN(len(c.pool))] }

// draw gives an input its data: all different, or a few values that tie, or half of them zeros.
func (c *largeCase) draw(v Value) {
	members, kind := max(c.options.Batch, 1), c.IntN(3)
	if slices.Contains(c.options.Shared, v) {
		members = 1
	}
	c.data[v] = make([]float64, members*v.Size())
	for i := range c.data[v] {
		if kind == 0 {
			c.data[v][i] = 0.3 * float64(c.IntN(9)-4)
		} else if kind == 1 || c.IntN(2) == 0 {
			c.data[v][i] = c.NormFloat64()
		}
	}
}

// factor is an input or a bounded value, so that products stay moderate.
func (c *largeCase) factor(x Value) Value {
	if u := c.inputs[c.IntN(2)]; slices.Equal(u.Shape(), x.Shape()) {
		return u
	}
	return x.Max(Scalar(-1.2)).Min(Scalar(1.2))
}

// sumOfProducts is cheap enough to recompute. It puts one term in the pool, for others to read as well.
func (c *largeCase) sumOfProducts(x, v Value) Value {
	term := []Value{v.Square(), v.MulConst(0.7), v.Mul(v.Roll(1))}[c.IntN(3)]
	c.pool = append(c.pool, term)
	return []Value{x.Add(term), x.Sub(term), term.Sub(x.Mul(v)), x.Mul(v).Add(term)}[c.IntN(4)]
}

func (c *largeCase) exact(x Value) Value {
	u, v := c.factor(x), c.factor(x)
	switch c.IntN(10) {
	case 0, 1:
		return c.sumOfProducts(u, v)
	case 2:
		return c.sumOfProducts(x, v)
	case 3:
		return x.MulConst(0.3).MulConst(1.7).Add(u.Mul(c.like(x.Shape())))
	case 4:
		return x.Div(u.Square().AddConst(0.7).Sqrt())
	case 5, 6:
		return c.rearrange(x, c.IntN(x.Rank()))
	}
	return c.kink(x)
}

func (c *largeCase) kink(x Value) Value {
	y, axis := c.like(x.Shape()), c.IntN(x.Rank())
	if c.IntN(3) == 0 {
		y = x.RollAxis(axis, 1)
	}
	kept := ir.Resized(x.Shape(), axis, 1)
	largest := x.ReduceMax(axis).Reshape(kept...)
	choices := []Value{
		x.Sub(largest), x.Sub(largest), y.Sub(x.ReduceMin(axis).Reshape(kept...)), x.Sub(x.ReduceMax()), x.Equal(largest).Mul(y),
		x.Max(y), x.Min(y), x.Max(Scalar(0)), x.Max(Scalar(-0.6)).Min(Scalar(0.9)), x.Sub(y).Abs(), x.Abs(), x.Sub(y).Sign().Mul(x),
		Select(x.Less(y), x, y.Neg()), Select(x.Max(y).Equal(x), x, y.MulConst(0.5)), Select(x, y, x.AddConst(1)),
		x.Sub(x.MulConst(10).Floor().MulConst(0.1)), x.Rem(Scalar(0.3)),
	}
	return choices[c.IntN(len(choices))]
}

func (c *largeCase) saturate(x Value) Value {
	far := Select(x.Abs().Greater(Scalar(0.8)), x.MulConst(1000), x)
	return []Value{far.Tanh(), far.Erf(), far.Sigmoid(), far.Abs().Neg().Exp()}[c.IntN(4)]
}

// run notes which of the compiler's ways the program takes.
func (c *largeCase) run(t *testing.T, backend Backend, more, outputs []Value) [][]float64 {
	t.Helper()
	o, inputs := c.options, slices.Concat(c.inputs, more)
	o.Backend = backend
	var in [][]float64
	for _, v := range inputs {
		in = append(in, c.data[v])
	}
	p, out := compileAndRun(t, inputs, outputs, o, in)
	outline := cpu.OutlineOf(p.run64)
	if o.Precision == Float32 {
		outline = cpu.OutlineOf(p.run32)
	}
	c.note("recomputation", outline.Recomputes)
	c.note("threads", outline.Threads)
	c.note("chunks", outline.Chunks)
	c.note("a smaller last chunk", outline.Rest)
	return out
}

func (c *largeCase) note(what string, reached bool) {
	if reached {
		c.reached[what]++
	}
}

// replay runs forward, and then backward on its residuals. Each of given stands for the last values of forward.
func (c *largeCase) replay(t *testing.T, backend Backend, forward, given, cotangents, backward []Value) (first, second [][]float64) {
	t.Helper()
	kept := Residuals(forward, backward)
	c.note("residuals", len(kept) > 0)
	first = c.run(t, backend, nil, slices.Concat(forward, kept))
	passed := slices.Concat(given, kept)
	for i, v := range passed {
		c.data[v] = first[len(forward)-len(given)+i]
	}
	return first[:len(forward)], c.run(t, backend, slices.Concat(cotangents, passed), backward)
}

// noteSpecialValues looks for ties, zeros and saturation at the ops where they matter.
func (c *largeCase) noteSpecialValues(t *testing.T) {
	t.Helper()
	var names []string
	var counts []Value
	for _, n := range ir.Sort(nodes(c.outputs), nil) {
		y, args := Value{n: n}, values(n.Args)
		switch n.Op {
		case ir.Max, ir.Min:
			names, counts = append(names, "ties of two"), append(counts, args[0].Equal(args[1]).Sum())
		case ir.ReduceMax, ir.ReduceMin:
			names, counts = append(names, "ties along an axis"), append(counts, args[0].Equal(y).Sum().AddConst(-float64(y.Size())))
		case ir.Abs, ir.Sign:
			names, counts = append(names, "zeros"), append(counts, y.Equal(Scalar(0)).Sum())
		case ir.Tanh, ir.Erf:
			names, counts = append(names, "saturation"), append(counts, y.Abs().Equal(Scalar(1)).Sum())
		}
	}
	for i, count := range c.run(t, CPU, nil, counts) {
		c.note(names[i], slices.Max(count) > 0)
	}
}

// againstReference returns a check of the values, and of the adjoint both from a checkpoint and from residuals.
func (c *largeCase) againstReference(t *testing.T) func(what string, backend Backend) {
	t.Helper()
	cotangents := placeholders("dy", c.outputs)
	for _, v := range cotangents {
		c.draw(v)
	}
	gradients := VJP(c.outputs, cotangents, c.inputs)
	want := c.run(t, Reference, cotangents, slices.Concat(c.outputs, gradients))
	wantValues, wantGradients, tolerance := want[:len(c.outputs)], want[len(c.outputs):], tolerances[c.options.Precision]
	return func(what string, backend Backend) {
		t.Helper()
		require.LessOrEqual(t, scaledError(c.run(t, backend, nil, c.outputs), wantValues), tolerance, what+", values")
		require.LessOrEqual(t, scaledError(c.run(t, backend, cotangents, gradients), wantGradients), tolerance, what+", recomputing adjoint")
		recorded, replayed := c.replay(t, backend, c.outputs, nil, cotangents, gradients)
		require.LessOrEqual(t, scaledError(recorded, wantValues), tolerance, what+", recorded values")
		require.LessOrEqual(t, scaledError(replayed, wantGradients), tolerance, what+", replayed adjoint")
	}
}

// againstItself returns a check that holds however a value is rounded, so it also serves after sums and functions:
// the gradient of each maximum adds up to 1, and a value that is replayed equals the one that was recorded.
func (c *largeCase) againstItself(t *testing.T) func(what string, backend Backend) {
	t.Helper()
	var sums, sizes, recorded, matches []Value
	for _, y := range []Value{c.pool[len(c.pool)-1], c.anyValue()} {
		y = y.MulConst(0.7).Add(y.Roll(1).Tanh().Sin())
		axis, copied := c.IntN(y.Rank()), Input("recorded", y.Shape()...)
		sums = append(sums, Grad(y.ReduceMax(axis).Sum(), y)[0].Sum(axis))
		sizes, recorded, matches = append(sizes, y.Abs()), append(recorded, copied), append(matches, y.Abs().Equal(copied))
	}
	return func(what string, backend Backend) {
		t.Helper()
		_, replayed := c.replay(t, backend, slices.Concat(c.outputs, sizes), recorded, nil, matches)
		for _, ones := range slices.Concat(replayed, c.run(t, backend, nil, slices.Concat(sums, c.outputs))[:len(sums)]) {
			require.InDelta(t, 1, slices.Min(ones), 1e-4, what)
			require.InDelta(t, 1, slices.Max(ones), 1e-4, what)
		}
	}
}

func TestLargeRandomGraphsMatchTheReference(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	reached := map[string]int{}
	count := uint64(16)
	if *long {
		count = 1000
	}
	for seed := range count {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c := newLargeCase(seed, reached)
			c.noteSpecialValues(t)
			againstReference, againstItself := c.againstReference(t), c.againstItself(t)
			eachKernelSet(t, func(name string) {
				againstReference(name, CPU)
				againstItself(name, CPU)
			})
		})
	}
	t.Log(reached)
	for _, what := range []string{
		"recomputation", "threads", "chunks", "a smaller last chunk", "residuals", "ties of two", "ties along an axis", "zeros", "saturation",
	} {
		assert.Positive(t, reached[what], "no graph reached %s", what)
	}
}
