package compare

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRecordOfFormatOne(t *testing.T) {
	r, err := readRecord("../../../../testdata/formats/compare-run-v1.json")
	require.NoError(t, err)
	assert.Equal(t, "kalman-filter", r.Variant)
	assert.Equal(t, 100, r.Summary.ObservationsUsed)
}
