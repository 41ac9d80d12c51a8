package checkpoint

import (
	"testing"

	"github.com/stretchr/testify/require"
)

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
				require.True(t, held[a.Slot] == a.At && (a.Steps > 0 || a.At == next), "%d states, %d slots: %+v with %v held and %d due", count, free+1, a, held, next)
				if a.Steps == 0 {
					next--
				} else {
					held[a.Slot+1] = a.At + a.Steps
					steps += a.Steps
				}
			}
			require.Equal(t, -1, next, "%d states, %d slots", count, free+1)
			require.Equal(t, best, steps, "%d states, %d slots", count, free+1)
		}
	}
}
