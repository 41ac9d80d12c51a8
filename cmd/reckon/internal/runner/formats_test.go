package runner

import (
	"bufio"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const formats = "../../../../testdata/formats"

// The sample is a Kalman filter on the Nile case, stopped after a few years.
func TestRestartOfFormatOne(t *testing.T) {
	file, err := os.Open(filepath.Join(formats, "run-restart-v1", "restart"))
	require.NoError(t, err)
	defer func() { _ = file.Close() }()
	reader := bufio.NewReader(file)
	saved, err := readSavedRun(reader)
	require.NoError(t, err)
	rest, _ := io.ReadAll(reader)
	assert.NotEmpty(t, rest, "the method's part is missing")
	frames, err := os.ReadFile(filepath.Join(formats, "run-restart-v1", "frames"))
	require.NoError(t, err)
	s := spool{path: filepath.Join(t.TempDir(), "frames"), size: 1}
	require.NoError(t, os.WriteFile(s.path, frames, 0o600))
	require.NoError(t, s.reopen(saved.Spool))
	defer s.close()
	var years, volumes []float64
	err = s.replay(forOutput, func(f frame) error {
		years, volumes = append(years, f.time), append(volumes, float64(int(f.mean[0])))
		return nil
	})
	require.NoError(t, err)
	require.Len(t, years, saved.Tally.Times)
	assert.Equal(t, 1871.0, years[0])
	assert.Equal(t, []float64{1118, 1139}, volumes[:2])
}

// Every key of the sample must still be known.
func TestSummaryOfFormatOne(t *testing.T) {
	file, err := os.Open(filepath.Join(formats, "summary-v1.json"))
	require.NoError(t, err)
	defer func() { _ = file.Close() }()
	decoder := json.NewDecoder(file)
	decoder.DisallowUnknownFields()
	var summary Summary
	require.NoError(t, decoder.Decode(&summary))
	assert.Equal(t, summaryFormat, summary.Format)
	assert.NotNil(t, summary.RMSE)
	assert.NotNil(t, summary.Cost)
}
