package restartfile

import (
	"bytes"
	"flag"
	"math"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "rewrite the sample file")

func TestSampleOpensAndDamageIsFound(t *testing.T) {
	const sample = "../../../testdata/formats/method-restart-v1.bin"
	type record struct{ Window int }
	arrays := [][]float64{{math.Pi, math.Inf(-1)}, nil, {1e-310}}
	var written bytes.Buffer
	require.NoError(t, Write(&written, []any{record{7}}, arrays))
	if *update {
		require.NoError(t, os.WriteFile(sample, written.Bytes(), 0o600))
	}
	stored, err := os.ReadFile(sample)
	require.NoError(t, err)
	for _, data := range [][]byte{stored, written.Bytes()} {
		var got record
		f, err := Read(bytes.NewReader(data))
		require.NoError(t, err)
		require.NoError(t, f.Decode(0, &got))
		require.Equal(t, 7, got.Window)
		require.Equal(t, arrays, f.Arrays)
	}
	for i := range stored {
		damaged := bytes.Clone(stored)
		damaged[i] ^= 0x40
		for _, data := range [][]byte{damaged, stored[:i]} {
			_, err := Read(bytes.NewReader(data))
			require.Error(t, err, "damage at byte %d", i)
		}
	}
}
