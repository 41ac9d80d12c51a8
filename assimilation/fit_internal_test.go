package assimilation

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestFitIsJudgedAtAnyCount(t *testing.T) {
	for _, c := range []struct {
		fit
		poor, good bool
	}{
		{fit{2 * 547603, 16}, true, false},
		{fit{25, 1}, true, false}, // five sigmas
		{fit{9, 1}, false, false},
		{fit{1330, 1000}, true, false},
		{fit{1.02e6, 1e6}, false, false}, // significant, but of no consequence
		{fit{0.1, 16}, false, true},
		{fit{0.01, 1}, false, false},
		{fit{0, 0}, false, false},
	} {
		assert.Equal(t, c.poor, c.tooPoor(), "%+v", c.fit)
		assert.Equal(t, c.good, c.tooGood(), "%+v", c.fit)
	}
}
