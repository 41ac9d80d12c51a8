package netcdf

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPackedBytesHaveNoDefaultFill(t *testing.T) {
	decoded := func(kind Type, x float64, attributes ...Attribute) float64 {
		values := []float64{x}
		newDecoder(&Variable{Type: kind, Attributes: attributes}).decode(values)
		return values[0]
	}
	scale := Attribute{Name: "scale_factor", Type: Double, Numbers: []float64{2}}
	assert.Equal(t, 510.0, decoded(UByte, 255, scale))
	assert.Equal(t, -254.0, decoded(Byte, -127, scale))
	assert.True(t, math.IsNaN(decoded(UByte, 255, scale, Attribute{Name: "_FillValue", Type: UByte, Numbers: []float64{255}})))
	assert.True(t, math.IsNaN(decoded(Short, -32767, scale)))
}
