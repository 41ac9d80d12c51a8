package command_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/emulators"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

func directSimulation(t *testing.T) string {
	cases := os.Getenv("RECKON_CASES")
	if cases == "" {
		t.Skip("set RECKON_CASES to test against the direct simulation of Kolmogorov flow")
	}
	return filepath.Join(cases, "kolmogorov", "dns.h5")
}

func TestShippedFNOHalvesTheErrorOfPersistenceOnTheDirectSimulation(t *testing.T) {
	path := directSimulation(t)
	fno, err := emulators.Load(filepath.Join(repository, "cmd/reckon/internal/builtin/experiments/data/kolmogorov-fno.safetensors"))
	if err != nil {
		t.Fatal(err)
	}
	truth, err := dataset.ReadSeries(path, fno.Layout(), dataset.Options{})
	if err != nil {
		t.Skip("reading HDF5 needs libnetcdf:", err)
	}
	pairs := truth.Len() - 1
	forecast, err := simulators.Trajectory(t.Context(), fno, truth.Data[:pairs*fno.Layout().Size()],
		simulators.RolloutOptions{Steps: 1, Members: pairs, Compute: graph.Options{Precision: graph.Float32}})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"u", "v"} {
		rmse := func(step int) float64 {
			sum := 0.0
			for i := range pairs {
				want := truth.Field(name, i+1, 0)
				sum += math.Pow(floats.Distance(forecast.Field(name, step, i), want, 2), 2) / float64(len(want)*pairs)
			}
			return math.Sqrt(sum)
		}
		if t.Logf("%s: emulator %.4f, persistence %.4f", name, rmse(1), rmse(0)); !(rmse(1) < rmse(0)/2) {
			t.Fail()
		}
	}
}

func TestSliding4DVarBeatsADDAOnTheDirectSimulation(t *testing.T) {
	truth := fmt.Sprintf("truth={file: %q, to: 63, time_step: 0.133}", directSimulation(t))
	if !*long {
		t.Skip("runs with -long")
	}
	if got := run(t, "kolmogorov-fno", truth); !(*got.RMSE < 0.42) {
		t.Errorf("rmse is %g", *got.RMSE)
	}
}
