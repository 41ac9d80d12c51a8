package filtering

import "fmt"

// Growth notices when inflation blows up the spread of a variable that the observations do not constrain.
type Growth struct {
	// Factor is the net widening of each variable by analysis and inflation since
	// they last narrowed it, and Base its spread at that time.
	Factor, Base []float64
	Warning      string
}

// runaway is the widening that earns a warning.
const runaway = 20

// Update takes the spread before an analysis and after its inflation.
func (g *Growth) Update(m *Model, before, after []float64) {
	if g.Warning != "" {
		return
	}
	if len(g.Factor) != len(before) || len(g.Base) != len(before) {
		g.Factor, g.Base = make([]float64, len(before)), make([]float64, len(before))
	}
	for i, spread := range after {
		if !(g.Factor[i] > 1) {
			g.Factor[i], g.Base[i] = 1, before[i]
		}
		if before[i] > 0 {
			g.Factor[i] *= spread / before[i]
		}
		// Dynamics that damp a variable can undo the widening, so the spread itself must have grown too.
		if g.Factor[i] > runaway && spread > runaway*g.Base[i] {
			g.Warning = fmt.Sprintf("inflation has widened the spread of %s over %d times, since no observation constrains it; "+
				"observe it, or use relaxation in place of inflation", m.Label(i), runaway)
			return
		}
	}
}

// Warnings returns the warning, if there is one.
func (g *Growth) Warnings() []string {
	if g.Warning == "" {
		return nil
	}
	return []string{g.Warning}
}
