package checkpoint

import "testing"

func TestPlanIsValidAndOptimal(t *testing.T) {
	const most = 70
	// fewest[free][count] is the least number of steps, by dynamic programming.
	var fewest [8][most + 1]int
	for free := 1; free < len(fewest); free++ {
		for count := 1; count <= most; count++ {
			best := count * (count - 1) / 2
			for m := 1; free > 1 && m < count; m++ {
				best = min(best, m+fewest[free-1][count-m]+fewest[free][m])
			}
			fewest[free][count] = best

			held, next, steps := make([]int, free+1), count-1, 0
			for _, a := range Plan(count, free+1) {
				if held[a.Slot] != a.At || a.Steps == 0 && a.At != next {
					t.Fatalf("%d states, %d slots: %+v with %v held and %d due", count, free+1, a, held, next)
				}
				if a.Steps == 0 {
					next--
				} else {
					held[a.Slot+1] = a.At + a.Steps
					steps += a.Steps
				}
			}
			if next != -1 || steps != best {
				t.Fatalf("%d states, %d slots: %d steps, want %d; %d left", count, free+1, steps, best, next+1)
			}
		}
	}
}
