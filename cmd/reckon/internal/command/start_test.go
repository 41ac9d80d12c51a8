package command_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAStartThatTheModelChangesGetsAWarning(t *testing.T) {
	table := "field,index,value\np,2,1.6\n" // one of the 16 nodes on the top layer's wall, which all become 0.1
	for i := range 3 * 5 * 5 {
		if i != 2 {
			table += fmt.Sprintf("p,%d,0\n", i)
		}
	}
	path := folder(t, "e.yaml", "model: {name: qg, nx: 5, ny: 5}\ntwin: {steps: 1, spin_up: 0}\nobservations: {sigma: 1}\n"+
		"background: {mean: 0, sigma: 1}\nmethod: {name: etkf, members: 3}", "uneven.csv", table)
	uneven := filepath.Join(filepath.Dir(path), "uneven.csv")
	const size = "changes p by up to 1.5 (at p[0,0,2]"
	ofStart := func(sets ...string) (found []string) {
		for _, warning := range run(t, path, sets...).Warnings {
			if strings.Contains(warning, "constraints") {
				found = append(found, warning)
			}
		}
		return found
	}
	assert.Empty(t, ofStart())
	for what, sets := range map[string][]string{
		"the twin's start in":     {"twin.start.file=" + uneven},
		"the first true state in": {"twin=null", "truth.file=" + uneven},
		"the first guess":         {"first_guess.file=" + uneven},
		"the background's mean":   {"background.mean=null", "background.file=" + uneven, "first_guess.method=background"},
	} {
		warnings := ofStart(sets...)
		require.Len(t, warnings, 1, what)
		assert.Contains(t, warnings[0], what)
		assert.Contains(t, warnings[0], size)
	}
	assert.Contains(t, succeed(t, "simulate", path, "--out", t.TempDir(), "--set", "twin.start.file="+uneven), size)
}
