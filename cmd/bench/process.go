package main

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// processWorks time the reckon command on two of the cases, with all its output. The peers only minimise,
// and stop as soon as they are within 0.5 of the known minimum.
func processWorks() []work {
	var all []work
	for _, c := range []struct {
		name      string
		tolerance float64
		jax       []string
	}{{"l96-strong", 0.5 / 466, []string{"L-BFGS"}}, {"l96-weak", 0.5 / 3822, []string{"L-BFGS", "Gauss-Newton"}}} {
		all = append(all, work{
			name: c.name + "-process", command: reckonRun, tolerance: c.tolerance,
			inputs: func(a *arena, dir folder, _ *rand.Rand) error {
				if err := os.RemoveAll(string(dir)); err != nil {
					return err
				}
				return os.CopyFS(string(dir), os.DirFS(filepath.Join(a.checkout, "testdata", "cases", c.name)))
			},
			peers: []peer{{"JAX", "jax_analysis.py", c.jax, 10}, {"PyTorch", "torch_analysis.py", nil, 50}},
		})
	}
	return all
}

func reckonRun(a *arena, dir folder) ([]string, func() ([]float64, error), error) {
	program := filepath.Join(a.scratch, "reckon.exe")
	_, _, err := execute("go", "build", "-o", program, filepath.Join(a.checkout, "cmd", "reckon"))
	return []string{program, "run", dir.path("experiment.yaml"), "--out", dir.path("out")}, func() ([]float64, error) {
		text, err := os.ReadFile(filepath.Join(dir.path("out"), "summary.json"))
		if err != nil {
			return nil, err
		}
		var summary struct{ Cost float64 }
		err = json.Unmarshal(text, &summary)
		return []float64{summary.Cost}, err
	}, err
}
