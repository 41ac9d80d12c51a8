package graph

import (
	"errors"
	"math"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var errInterrupted = errors.New("interrupted")

// fuse is an Interrupt that fails at one call only, so an error that is dropped does not come again.
type fuse struct{ calls, blowsAt atomic.Int64 }

func (f *fuse) light(blowsAt int64) {
	f.calls.Store(0)
	f.blowsAt.Store(blowsAt)
}

func (f *fuse) interrupt() error {
	if f.calls.Add(1) == f.blowsAt.Load() {
		return errInterrupted
	}
	return nil
}

// assertInterruptible interrupts Compile and Run at their start, middle and end. A run must offer so many chances.
func assertInterruptible(t *testing.T, inputs, outputs []Value, o Options, chances int64) {
	t.Helper()
	in, out := newNumbers(1).arrays(inputs, o.Batch), newNumbers(2).arrays(outputs, o.Batch)
	want := evaluate(t, inputs, outputs, o, in...)
	var f fuse
	o.Interrupt = f.interrupt
	p, err := Compile(inputs, outputs, o)
	require.NoError(t, err)
	calls := f.calls.Load()
	for _, at := range []int64{1, (calls + 1) / 2, calls} {
		f.light(at)
		_, err := Compile(inputs, outputs, o)
		require.ErrorIs(t, err, errInterrupted, "call %d of %d in Compile", at, calls)
	}

	p = p.Clone()
	f.light(math.MaxInt64)
	require.NoError(t, p.Run(in, out))
	calls = f.calls.Load()
	assert.GreaterOrEqual(t, calls, chances)
	for _, at := range []int64{1, (chances + 1) / 2, chances} {
		f.light(at)
		require.ErrorIs(t, p.Run(in, out), errInterrupted, "call %d of %d in Run", at, calls)
	}
	require.NoError(t, p.Run(in, out))
	assert.Equal(t, want, out, "the run after an interrupted one")
}

func TestInterruptEndsCompileAndRun(t *testing.T) {
	small, wide, square, row := Input("x", 40), Input("x", 100_000), Input("x", 700, 700), Input("x", 16_000)
	for name, c := range map[string]struct {
		x, y    Value
		o       Options
		chances int64
	}{
		"tiny":           {small, lorenzStep(small), Options{}, 1},
		"float32":        {small, lorenzStep(small), Options{Precision: Float32}, 1},
		"batch":          {small, lorenzStep(small), Options{Batch: 2000}, 20},
		"many steps":     {wide, lorenzStep(lorenzStep(lorenzStep(wide))), Options{Serial: true}, 6},
		"threaded steps": {wide, lorenzStep(lorenzStep(lorenzStep(wide))), Options{}, 6},
		"one product":    {square, square.MatMul(square), Options{}, 6},
		"one loop":       {row, row.Reshape(-1, 1).Sub(row).Abs().Sum(1), Options{Serial: true}, 6},
		"reference":      {small, lorenzStep(small), Options{Backend: Reference, Batch: 3}, 100},
	} {
		t.Run(name, func(t *testing.T) { assertInterruptible(t, []Value{c.x}, []Value{c.y}, c.o, c.chances) })
	}
}

func TestInterruptIsCheap(t *testing.T) {
	x := Input("x", 40)
	inputs, outputs := []Value{x}, []Value{lorenzStep(x)}
	for _, batch := range []int{0, 2000} {
		var f fuse
		p, err := Compile(inputs, outputs, Options{Batch: batch, Interrupt: f.interrupt})
		require.NoError(t, err)
		in, out := newNumbers(1).arrays(inputs, batch), newNumbers(2).arrays(outputs, batch)
		f.light(0)
		require.NoError(t, p.Run(in, out))
		assert.LessOrEqual(t, f.calls.Load(), int64(1+batch/10))
		assert.Zero(t, testing.AllocsPerRun(2, func() { f.light(2); _ = p.Run(in, out) }))
	}
}
