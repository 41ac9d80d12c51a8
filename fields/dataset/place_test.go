package dataset_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

func TestAWholeStateOnAMeshMayHaveRoundedCoordinates(t *testing.T) {
	mesh := vector("c", 3)
	mesh.Positions = []fields.Axis{{Name: "x", Values: []float64{0, 1.0 / 3, 0}}, {Name: "y", Values: []float64{0, 0, 2.0 / 3}}}
	s, err := dataset.ReadSeries(fileOf(t, "x,y,c\n0,0.67,3\n0.33,0,2\n0,0,1\n"), layoutOf(t, mesh), dataset.Options{})
	require.NoError(t, err)
	assert.Equal(t, []float64{1, 2, 3}, s.Data)
	_, err = dataset.ReadSeries(fileOf(t, "x,y,c\n0.1,0.1,3\n"), layoutOf(t, mesh), dataset.Options{})
	assert.ErrorContains(t, err, "between the grid points")
}
