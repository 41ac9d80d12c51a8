package runner

import (
	"bufio"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

const formats = "../../../../testdata/formats"

// The sample is a Kalman filter on the Nile case, stopped after a few years.
func TestRestartOfFormatOne(t *testing.T) {
	file, err := os.Open(filepath.Join(formats, "run-restart-v1", "restart"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	reader := bufio.NewReader(file)
	saved, err := readSavedRun(reader)
	if err != nil {
		t.Fatal(err)
	}
	if rest, _ := io.ReadAll(reader); len(rest) == 0 {
		t.Error("the method's part is missing")
	}
	frames, err := os.ReadFile(filepath.Join(formats, "run-restart-v1", "frames"))
	if err != nil {
		t.Fatal(err)
	}
	s := spool{path: filepath.Join(t.TempDir(), "frames"), size: 1}
	if err := os.WriteFile(s.path, frames, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := s.reopen(saved.Spool); err != nil {
		t.Fatal(err)
	}
	defer s.close()
	var years, volumes []float64
	err = s.replay(forOutput, func(f frame) error {
		years, volumes = append(years, f.time), append(volumes, float64(int(f.mean[0])))
		return nil
	})
	if err != nil || len(years) != saved.Tally.Times || years[0] != 1871 || !slices.Equal(volumes[:2], []float64{1118, 1139}) {
		t.Errorf("got %v at %v, %v", volumes, years, err)
	}
}

// Every key of the sample must still be known.
func TestSummaryOfFormatOne(t *testing.T) {
	file, err := os.Open(filepath.Join(formats, "summary-v1.json"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	decoder := json.NewDecoder(file)
	decoder.DisallowUnknownFields()
	var summary Summary
	if err := decoder.Decode(&summary); err != nil || summary.Format != summaryFormat || summary.RMSE == nil || summary.Cost == nil {
		t.Errorf("got %+v, %v", summary, err)
	}
}
