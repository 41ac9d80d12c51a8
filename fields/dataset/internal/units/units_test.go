package units

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestKnownValuesConvertBothWays(t *testing.T) {
	for _, c := range []struct {
		x    float64
		from string
		y    float64
		to   string
	}{
		{293.15, "K", 20, "degC"}, {273.15, "kelvin", 0, "°C"}, {212, "deg F", 100, "degrees_Celsius"}, {-40, "°F", -40, "Deg C"},
		{0, "degree_C", 273.15, "degK"}, {101325, "Pa", 1013.25, "hPa"}, {1000, "MB", 10, "decibars"}, {29.9213, "inHg", 1, "atm"},
		{1, "m", 100, "centimeters"}, {1, "feet", 12, "in"}, {3600, "knots", 1852, "m s**-1"}, {36, "km/h", 10, "meters per second"},
		{1, "m.s-1", 100, "cm/sec"}, {1, "ms-1", 1, "M/S"}, {1, "m s⁻¹", 1, "meter second^-1"}, {1, "ft3/s", 1, "cfs"},
		{1, "m³/s", 1000, "L/s"}, {86.4, "mm/day", 1e-6, "m/s"}, {1, "K/day", 1, "degC d-1"}, {1, "g/kg", 1e-3, "kg kg-1"},
		{50, "%", 0.5, "1"}, {35, "psu", 35, "1e-3"}, {180, "degT", math.Pi, "radians"}, {1, "W/m2", 1, "J m-2 s-1"},
		{1, "N/m2", 1, "Pa"}, {1, "1/day", 1.0 / 86400, "s-1"}, {1, "kg/m2/s", 1, "kg m-2 s-1"}, {7, "Widgets", 7, "widgets"},
	} {
		forth, ok := Between(c.from, c.to)
		assert.True(t, ok, "%+v", c)
		assert.InDelta(t, c.y, forth.Scale*c.x+forth.Offset, 1e-5*max(1e-3, math.Abs(c.y)), "%+v", c)
		back, _ := Between(c.to, c.from)
		assert.InDelta(t, c.x, back.Scale*c.y+back.Offset, 1e-5*max(1e-3, math.Abs(c.x)), "%+v", c)
	}
}

func TestOtherQuantitiesDoNotConvert(t *testing.T) {
	for from, to := range map[string]string{
		"m": "m/s", "mm/day": "kg m-2 s-1", "1e-3": "1", "g/kg": "1", "kg/kg": "mol/mol", "dbar": "m", "widgets": "m", "K": "K/s",
	} {
		_, ok := Between(from, to)
		assert.False(t, ok, "%s to %s", from, to)
	}
}

func FuzzBetween(f *testing.F) {
	f.Add("kg m-2 s-1", "g/cm^2/day")
	f.Add("°F", "K")
	f.Fuzz(func(t *testing.T, from, to string) {
		c, _ := Between(from, to)
		assert.False(t, math.IsNaN(c.Scale) || math.IsNaN(c.Offset))
	})
}
