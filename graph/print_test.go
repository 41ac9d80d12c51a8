package graph

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/graph/internal/plan"
)

func ExampleValue_String() {
	x := Input("x", 3, 4)
	fmt.Println(x, "|", x.Sin(), "|", x.Sum(0), "|", Scalar(2), "|", Value{})
	// Output: Input(x) [3 4] | Sin [3 4] | Sum [4] | Const(2) [] | the zero Value
}

func TestAMistakePrintsItsError(t *testing.T) {
	bad := Input("x", 3).Add(Input("y", 4)).Sin()
	assert.Equal(t, "error: "+bad.Err().Error(), fmt.Sprint(bad))
}

func TestPlansAreAppendedToTheNamedFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plans.txt")
	t.Setenv(plan.Variable, path)
	x := Input("x", 8)
	outputs := []Value{x.Roll(1).MulConst(3).ReduceMax(), x.Take(0, []int{5, 2})}
	for range 2 {
		_, err := Compile([]Value{x}, outputs, Options{})
		require.NoError(t, err)
	}
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	for _, line := range []string{
		"plan: steps 2,", "in0: Input(x) [8]", "out0: ReduceMax []", "reads in0[0:8]; writes out0[0:1]", "loop [7]", "v0 = in0[7]",
		"out0[0] = Max(out0[0], v2)\n  loop", "out1[0:2] = Gather(in0[0:] by [8 1], prepared)",
	} {
		assert.Equal(t, 2, strings.Count(string(text), line), "%q in\n%s", line, text)
	}

	t.Setenv(plan.Variable, t.TempDir())
	_, err = Compile([]Value{x}, outputs, Options{})
	assert.ErrorContains(t, err, "RECKON_PLAN must name a file")
}
