package bridge_test

import (
	"flag"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/bridge"
)

var exports = flag.String("exports", "testdata", "the folder of exports that TestExports checks against their samples")

func TestExports(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(*exports, "*.mlir"))
	require.NotEmpty(t, paths, "no exports in %s", *exports)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			// Other printed forms of a program, such as x.generic.mlir, share its samples.
			stem, _, _ := strings.Cut(filepath.Base(path), ".")
			verdict, err := bridge.Check(path, bridge.CheckOptions{Samples: filepath.Join(*exports, stem+".samples.json")})
			require.NoError(t, err)
			for _, wrong := range verdict.Wrong {
				assert.NoError(t, wrong)
			}
			assert.Regexp(t, "^gradient", verdict.Differences[verdict.Compared-1].Name, "no gradient was compared")
			worst := 0.0
			for _, d := range verdict.Differences {
				worst = max(worst, d.Error)
			}
			t.Logf("largest relative error %.1e", worst)
		})
	}
}
