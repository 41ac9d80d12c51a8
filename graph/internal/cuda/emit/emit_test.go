package emit

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// What the kernels compute is tested in package graph, with the tag reckoncuda. These tests are of their form.

func emitted(t *testing.T, output *ir.Node) *Program {
	t.Helper()
	inputs := slices.DeleteFunc(ir.Sort([]*ir.Node{output}, nil), func(n *ir.Node) bool { return n.Op != ir.Input })
	p, err := New(ir.Function{Inputs: inputs, Outputs: []*ir.Node{output}}, 8)
	require.NoError(t, err)
	return p
}

func input(shape ...int) *ir.Node { return ir.NewInput("x", shape) }

func TestLaunchesAreFewAndWithinTheLimits(t *testing.T) {
	x, many := input(300, 500), input(2)
	stencil := ir.Map(ir.Add, ir.NewRoll(x, 0, 1), ir.Map(ir.Sin, ir.NewRoll(x, 1, 2)))
	for range 2 * maxParameters {
		many = ir.Map(ir.Add, many, input(2))
	}
	for name, c := range map[string]struct {
		output   *ir.Node
		launches int
	}{
		"boxes":               {stencil, 1},
		"a sum of boxes":      {ir.NewReduce(ir.ReduceSum, stencil, []int{0, 1}), 2},
		"sums of rows":        {ir.NewReduce(ir.ReduceSum, x, []int{1}), 1},
		"a product":           {ir.NewMatMul(x, input(500, 70)), 1},
		"a plane's transform": {ir.NewFourier(ir.RealFFT, []int{256, 1000}, input(8, 256, 1000)), 2},
		"a long transform":    {ir.NewFourier(ir.RealFFT, []int{1 << 16}, input(1<<16)), 2},
		"a prime length":      {ir.NewFourier(ir.RealFFT, []int{10007}, input(10007)), 4},
		"many arrays":         {many, 1},
		"many elements":       {ir.Map(ir.Neg, input(1<<20, 1<<19)), 1},
	} {
		p := emitted(t, c.output)
		assert.Len(t, p.Launches, c.launches, name)
		for _, l := range p.Launches {
			assert.True(t, l.Blocks >= 1 && l.Blocks < 1<<31, "%s: %d blocks", name, l.Blocks)
			assert.LessOrEqual(t, 8*len(l.Args), 4096, name)
		}
	}
}

func TestIndicesAreWideOnlyForLargeArraysOrLoops(t *testing.T) {
	for _, side := range []int{1 << 10, 1 << 16} {
		x := input(side, side)
		outer := ir.Map(ir.Mul, ir.NewBroadcast(input(side, 1), x.Shape), ir.NewBroadcast(input(1, side), x.Shape))
		for i, output := range []*ir.Node{
			ir.Map(ir.Neg, x), ir.Map(ir.Neg, ir.Part(x, 1, 3)), ir.NewReduce(ir.ReduceSum, outer, []int{0, 1}),
			ir.NewMatMul(x, input(side, 64)), ir.NewGather(x, input(4), 0), ir.NewSine(x, 0),
		} {
			assert.Equal(t, side == 1<<16, strings.Contains(emitted(t, output).Source, "long long ix"), "case %d, side %d", i, side)
		}
	}
}

func TestEveryElementwiseOpHasItsC(t *testing.T) {
	for op := range ir.NumOps {
		if op.Elementwise() {
			assert.NotEmpty(t, operators[op]+functions[op], op)
		}
	}
}

type opaque struct{ ir.Opaque }

func (opaque) String() string { return "mine" }

func TestGoCodeIsRefused(t *testing.T) {
	x := input(3)
	_, err := New(ir.Function{Inputs: []*ir.Node{x}, Outputs: []*ir.Node{ir.NewCustom(opaque{}, x.Shape, x)}}, 8)
	assert.ErrorContains(t, err, "mine is Go code")
}
