package linalg

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestFactorisationsStopWhenInterrupted(t *testing.T) {
	interrupt := func() error { return context.Canceled }
	m := View(2, 2, []float64{2, 1, 1, 2})

	root := InverseRoot{Interrupt: interrupt}
	assert.ErrorIs(t, root.Compute(m), context.Canceled)

	o := Orthogonal{Interrupt: interrupt}
	o.Reduce(m, 2)
	o.Orthogonalize(m, 2)
	assert.ErrorIs(t, o.Err, context.Canceled)
	assert.Equal(t, []float64{2, 1, 1, 2}, m.Data)
}
