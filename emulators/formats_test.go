package emulators

import (
	"context"
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var writeFormats = flag.Bool("write-formats", false, "write the files in testdata/formats, for a new format version")

const storedWeights = "../testdata/formats/weights-v" + formatVersion + ".safetensors"

func TestFilesOfFormatOne(t *testing.T) {
	data, network := drift(1, 20, 8), FNO{Width: 4, Layers: 1, Modes: 3, Kernel: 3, Harmonics: 1}
	o := Training{Steps: 200, Batch: 8, Rate: 0.03, ValidateEvery: 190}
	if *writeFormats {
		ctx, cancel := context.WithCancel(t.Context())
		first := o
		first.Output, first.Progress = storedWeights, func(p Progress) {
			if p.Step == o.ValidateEvery {
				cancel()
			}
		}
		_, err := Train(ctx, network, data, first)
		require.ErrorIs(t, err, context.Canceled)
	}
	const path = "../testdata/formats/weights-v1.safetensors"
	o.Output, o.Resume = filepath.Join(t.TempDir(), "w"), true
	require.NoError(t, os.WriteFile(o.Output+".checkpoint", must(os.ReadFile(path+".checkpoint")), 0o600))
	for _, e := range []*Emulator{must(Load(path)), must(Train(t.Context(), network, data, o))} {
		assert.Less(t, skill(e, drift(2, 5, 8), 1), 0.15)
	}
}
