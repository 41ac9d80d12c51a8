package restartfile

import (
	"bytes"
	"flag"
	"math"
	"os"
	"reflect"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the sample file")

func TestSampleOpensAndDamageIsFound(t *testing.T) {
	const sample = "../../../testdata/formats/method-restart-v1.bin"
	type record struct{ Window int }
	arrays := [][]float64{{math.Pi, math.Inf(-1)}, nil, {1e-310}}
	var written bytes.Buffer
	if err := Write(&written, []any{record{7}}, arrays); err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile(sample, written.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	stored, err := os.ReadFile(sample)
	if err != nil {
		t.Fatal(err)
	}
	for _, data := range [][]byte{stored, written.Bytes()} {
		var got record
		f, err := Read(bytes.NewReader(data))
		if err != nil || f.Decode(0, &got) != nil || got.Window != 7 || !reflect.DeepEqual(f.Arrays, arrays) {
			t.Fatalf("read %+v and %+v: %v", got, f, err)
		}
	}
	for i := range stored {
		damaged := bytes.Clone(stored)
		damaged[i] ^= 0x40
		for _, data := range [][]byte{damaged, stored[:i]} {
			if _, err := Read(bytes.NewReader(data)); err == nil {
				t.Fatalf("damage at byte %d went unnoticed", i)
			}
		}
	}
}
