package command_test

import (
	"math"
	"strings"
	"testing"
)

func TestForcingIsFound(t *testing.T) {
	if got := run(t, "l96-forcing", "twin.steps=299").Parameters["forcing"]; len(got) != 1 || math.Abs(got[0]-8) > 0.2 {
		t.Errorf("the forcing is %v", got)
	}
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
		expectClose(t, method, []float64{*run(t, "l63-strong", short, "method="+method).Cost}, 1e-3, want)
	}
	refuse(t, 2, "has no learning_rate", "run", "l63-strong", "--set", "method.learning_rate=0.1")
}

func TestAnUnfinishedSearchSaysHowNearItCame(t *testing.T) {
	short := "twin.steps=49"
	if got := run(t, "l63-strong", short); len(got.Warnings) > 0 {
		t.Errorf("a converged search warns %q", got.Warnings)
	}
	got := run(t, "l63-strong", short, "method.max_iterations=4")
	if warnings := strings.Join(got.Warnings, "\n"); *got.Converged || !strings.Contains(warnings, "changed the cost by -") ||
		!strings.Contains(warnings, "method.max_iterations") {
		t.Errorf("got %+v", got.Summary)
	}
}

func TestStagesAreNoMoreThanTheSteps(t *testing.T) {
	want := run(t, "l63-strong", "twin.steps=9", "method.stages=9")
	if got := run(t, "l63-strong", "twin.steps=9", "method.stages=1e9"); *got.Iterations != *want.Iterations {
		t.Errorf("%d iterations, want %d", *got.Iterations, *want.Iterations)
	}
}

func TestTwoLevelErrorsRankAsPublished(t *testing.T) {
	if !*long {
		t.Skip("needs -long")
	}
	both := run(t, "l96x2-joint")
	if !*both.Converged {
		t.Errorf("with both levels observed, the search %s", both.Stop)
	}
	joint, inferred := both.RMSEByField["slow"], run(t, "l96x2-infer-fast").RMSEByField["slow"]
	if alone := *run(t, "l96x2-slow-only").RMSE; joint <= 0 || joint >= inferred || inferred >= alone {
		t.Errorf("slow-field errors: %g joint, %g with the fast level inferred, %g without it", joint, inferred, alone)
	}
}
