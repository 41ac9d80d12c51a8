package compare

import "testing"

func TestRecordOfFormatOne(t *testing.T) {
	r, err := readRecord("../../../../testdata/formats/compare-run-v1.json")
	if err != nil || r.Variant != "kalman-filter" || r.Summary.ObservationsUsed != 100 {
		t.Errorf("got %+v, %v", r, err)
	}
}
