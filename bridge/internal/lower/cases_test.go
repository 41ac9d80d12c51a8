package lower

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	must "github.com/stretchr/testify/require" // this package has a require of its own

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// run checks a program. With hidden, its constants become inputs of the graph,
// so that nothing folds and indices take the paths for unknown values.
func run(text string, hidden bool) (checks int, wrong []*mlir.Error, err error) {
	m, err := mlir.Parse(text)
	if err != nil {
		return 0, nil, err
	}
	main := m.Function("main")
	if problems := Problems(m, main); len(problems) > 0 {
		return 0, nil, problems[0]
	}
	l := newLowerer(m)
	var inputs []graph.Value
	var data [][]float64
	if hidden {
		l.opaque = func(t tensor) tensor {
			t.bounds = rangeOf(t.Element)
			return t.move(t.shape, func(v graph.Value) graph.Value {
				values, _ := v.Constant()
				inputs, data = append(inputs, graph.Input("constant", t.shape...)), append(data, values)
				return inputs[len(inputs)-1]
			})
		}
	}
	return l.check(main, func(outputs []graph.Value) ([][]float64, error) { return Evaluate(inputs, data, outputs) })
}

func TestStableHLOCases(t *testing.T) {
	root := os.Getenv("RECKON_CASES")
	if root == "" {
		t.Skip("set RECKON_CASES to the folder that holds the StableHLO project's test programs")
	}
	paths, _ := filepath.Glob(filepath.Join(root, "stablehlo", "*.mlir"))
	must.NotEmpty(t, paths, "no programs in %s", root)
	for _, hidden := range []bool{false, true} {
		passed := 0
		for _, path := range paths {
			text, err := os.ReadFile(path)
			must.NoError(t, err)
			switch checks, wrong, err := run(string(text), hidden); {
			case err != nil:
				t.Logf("%s is refused: %v", filepath.Base(path), err)
			case len(wrong) > 0 || checks == 0:
				t.Errorf("%s, constants hidden %v: %d checks, wrong: %v", filepath.Base(path), hidden, checks, wrong)
			default:
				passed++
			}
		}
		t.Logf("constants hidden %v: %d of %d pass", hidden, passed, len(paths))
		assert.GreaterOrEqual(t, passed*100, 97*len(paths), "only %d of %d programs pass", passed, len(paths))
	}
}
