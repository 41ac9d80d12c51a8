package simulators

import (
	"fmt"
	"math"

	"github.com/reckon-da/reckon/fields"
)

// withFields gives a built-in system its layout and checks the result.
func (m *Model) withFields(list ...fields.Field) (*Model, error) {
	layout, err := fields.NewLayout(list...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.label(), err)
	}
	m.Fields = layout
	if err := Validate(m); err != nil {
		return nil, err
	}
	return m, nil
}

// settingsCheck keeps the first bad setting of a built-in system.
type settingsCheck struct {
	model string
	err   error
}

func (c *settingsCheck) require(ok bool, format string, a ...any) {
	if !ok && c.err == nil {
		c.err = fmt.Errorf("model %s: %s", c.model, fmt.Sprintf(format, a...))
	}
}

// positive replaces a zero by the default, and refuses what is then not positive.
func (c *settingsCheck) positive(name string, value *float64, fallback float64) {
	if *value == 0 {
		*value = fallback
	}
	c.require(*value > 0 && !math.IsInf(*value, 0), "%s must be positive and finite, not %g", name, *value)
}

// count replaces a zero by the default, and refuses what is then below least.
func (c *settingsCheck) count(name string, value *int, fallback, least int) {
	if *value == 0 {
		*value = fallback
	}
	c.require(*value >= least, "%s must be at least %d, not %d", name, least, *value)
}

// maxStateSize bounds what a built-in system allocates while it is being built.
const maxStateSize = 1 << 28

// fits refuses a state with the given extents if it is absurdly large.
func (c *settingsCheck) fits(extents ...int) {
	size := 1.0
	for _, n := range extents {
		size *= float64(n)
	}
	c.require(size <= maxStateSize, "one state of %.3g values needs %.3g GB, and the limit is %d values: use a smaller grid",
		size, size*8/1e9, maxStateSize)
}
