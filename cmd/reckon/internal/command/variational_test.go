package command_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestForcingIsFound(t *testing.T) {
	got := run(t, "l96-forcing", "twin.steps=299").Parameters["forcing"]
	require.Len(t, got, 1)
	assert.InDelta(t, 8, got[0], 0.2)
}

func TestOptimizerKeysReachTheSameMinimum(t *testing.T) {
	short := "twin.steps=49"
	want := *run(t, "l63-strong", short).Cost
	for _, method := range []string{
		"{name: incremental-4dvar}",
		"{name: strong-4dvar, stages: 3, history: 4}",
		"{name: strong-4dvar, optimizer: adam, max_iterations: 4000, learning_rate: 0.3, schedule: {name: cosine}}",
		"{name: strong-4dvar, optimizer: adam, max_iterations: 4000, learning_rate: 0.3, schedule: {name: step, period: 1500}}",
		"{name: strong-4dvar, optimizer: sgd, max_iterations: 12000, learning_rate: 1e-3, momentum: 0.9, schedule: {name: cyclic, lowest: 1e-4}}",
	} {
		assert.InDelta(t, want, *run(t, "l63-strong", short, "method="+method).Cost, 1e-3, method)
	}
	refuse(t, 2, "has no learning_rate", "run", "l63-strong", "--set", "method.learning_rate=0.1")
}

func TestAnUnfinishedSearchSaysHowNearItCame(t *testing.T) {
	short := "twin.steps=49"
	assert.Empty(t, run(t, "l63-strong", short).Warnings)
	got := run(t, "l63-strong", short, "method.max_iterations=4")
	warnings := strings.Join(got.Warnings, "\n")
	assert.False(t, *got.Converged)
	assert.Contains(t, warnings, "changed the cost by -")
	assert.Contains(t, warnings, "method.max_iterations")
}

func TestStagesAreNoMoreThanTheSteps(t *testing.T) {
	want := run(t, "l63-strong", "twin.steps=9", "method.stages=9")
	assert.Equal(t, *want.Iterations, *run(t, "l63-strong", "twin.steps=9", "method.stages=1e9").Iterations)
}

func TestTwoLevelErrorsRankAsPublished(t *testing.T) {
	if !*long {
		t.Skip("needs -long")
	}
	both := run(t, "l96x2-joint")
	assert.True(t, *both.Converged, "with both levels observed, the search %s", both.Stop)
	joint, inferred := both.RMSEByField["slow"], run(t, "l96x2-infer-fast").RMSEByField["slow"]
	assert.Positive(t, joint)
	assert.Less(t, joint, inferred, "observing the fast level beats inferring it")
	assert.Less(t, inferred, *run(t, "l96x2-slow-only").RMSE, "inferring the fast level beats leaving it out")
}
