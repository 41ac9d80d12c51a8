package fit

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestFitIsJudgedAtAnyCount(t *testing.T) {
	for _, c := range []struct {
		ChiSquared
		poor, good bool
	}{
		{ChiSquared{2 * 547603, 16}, true, false},
		{ChiSquared{25, 1}, true, false}, // five sigmas
		{ChiSquared{9, 1}, false, false},
		{ChiSquared{1330, 1000}, true, false},
		{ChiSquared{1.02e6, 1e6}, false, false}, // significant, but of no consequence
		{ChiSquared{0.1, 16}, false, true},
		{ChiSquared{0.01, 1}, false, false},
		{ChiSquared{0, 0}, false, false},
	} {
		assert.Equal(t, c.poor, c.TooPoor(), "%+v", c.ChiSquared)
		assert.Equal(t, c.good, c.TooGood(), "%+v", c.ChiSquared)
	}
}
