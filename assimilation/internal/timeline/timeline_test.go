package timeline

import (
	"math"
	"testing"
)

func TestTimesAreNeverSnappedOrTruncated(t *testing.T) {
	for _, origin := range []float64{0, 1871, -3.7} {
		a, err := Regular(origin, origin+0.3, 0.1)
		if err != nil || a.Steps() != 3 || a.FirstShortStep() != -1 {
			t.Fatalf("axis %v, %v", a, err)
		}
		if step, fraction := a.Locate(origin + 0.3); step != 3 || fraction != 0 {
			t.Errorf("0.3 is at %d + %g", step, fraction)
		}
		if step, fraction := a.Locate(origin + 0.25); step != 2 || math.Abs(fraction-0.5) > 1e-9 {
			t.Errorf("0.25 is at %d + %g", step, fraction)
		}
	}
}

func TestLongGapsAreSplit(t *testing.T) {
	a, err := Through([]float64{0, 0.3, 0.45}, 0.1)
	if err != nil || a.Steps() != 5 || a.Dt(2) != 0.1 || math.Abs(a.Dt(3)-0.075) > 1e-15 || a.Reported(4) || !a.Reported(3) {
		t.Errorf("axis %v, %v", a, err)
	}
	for _, bad := range [][]float64{{}, {0, 0}, {0, math.NaN()}, {0, 1e12}} {
		if _, err := Through(bad, 0.1); err == nil {
			t.Errorf("%v was accepted", bad)
		}
	}
}
