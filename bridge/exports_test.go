package bridge_test

import (
	"flag"
	"path/filepath"
	"strings"
	"testing"

	"github.com/reckon-da/reckon/bridge"
)

var exports = flag.String("exports", "testdata", "the folder of exports that TestExports checks against their samples")

func TestExports(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(*exports, "*.mlir"))
	if len(paths) == 0 {
		t.Fatalf("no exports in %s", *exports)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			// Other printed forms of a program, such as x.generic.mlir, share its samples.
			stem, _, _ := strings.Cut(filepath.Base(path), ".")
			verdict, err := bridge.Check(path, bridge.CheckOptions{Samples: filepath.Join(*exports, stem+".samples.json")})
			if err != nil {
				t.Fatal(err)
			}
			for _, wrong := range verdict.Wrong {
				t.Error(wrong)
			}
			if last := verdict.Differences[verdict.Compared-1]; !strings.HasPrefix(last.Name, "gradient") {
				t.Error("no gradient was compared")
			}
			worst := 0.0
			for _, d := range verdict.Differences {
				worst = max(worst, d.Error)
			}
			t.Logf("largest relative error %.1e", worst)
		})
	}
}
