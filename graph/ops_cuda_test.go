//go:build linux && (cuda || reckoncuda) && cgo

package graph

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// The ops share programs, since each compilation takes a second or more.
func TestCUDAEveryOpMatchesTheReference(t *testing.T) {
	var all opTrial
	var owners []ir.Op // of each output
	eachOp(t, func(t *testing.T, op ir.Op, c opTrial) {
		if op == ir.Custom {
			_, err := Compile(c.inputs, c.outputs, Options{Backend: CUDA})
			assert.ErrorContains(t, err, "cannot run on a GPU")
			return
		}
		all.inputs, all.outputs, all.data = append(all.inputs, c.inputs...), append(all.outputs, c.outputs...), append(all.data, c.data...)
		for range c.outputs {
			owners = append(owners, op)
		}
	})
	for _, o := range []Options{{}, {Batch: trialMembers, Precision: Float32}} {
		in := all.data
		if o.Batch == 0 {
			in = all.single()
		}
		want := evaluate(t, all.inputs, all.outputs, Options{Backend: Reference, Batch: o.Batch}, in...)
		o.Backend = CUDA
		got := evaluate(t, all.inputs, all.outputs, o, in...)
		for i, op := range owners {
			require.LessOrEqual(t, scaledError(got[i:i+1], want[i:i+1]), tolerances[o.Precision], op.String())
		}
	}
}
