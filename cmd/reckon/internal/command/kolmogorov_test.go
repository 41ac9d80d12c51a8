package command_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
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
	require.NoError(t, err)
	truth, err := dataset.ReadSeries(path, fno.Layout(), dataset.Options{})
	if err != nil {
		t.Skip("reading HDF5 needs libnetcdf:", err)
	}
	pairs := truth.Len() - 1
	forecast, err := simulators.Trajectory(t.Context(), fno, truth.Data[:pairs*fno.Layout().Size()],
		simulators.RolloutOptions{Steps: 1, Members: pairs, Compute: graph.Options{Precision: graph.Float32}})
	require.NoError(t, err)
	for _, name := range []string{"u", "v"} {
		rmse := func(step int) float64 {
			sum := 0.0
			for i := range pairs {
				want := truth.Field(name, i+1, 0)
				sum += math.Pow(floats.Distance(forecast.Field(name, step, i), want, 2), 2) / float64(len(want)*pairs)
			}
			return math.Sqrt(sum)
		}
		t.Logf("%s: emulator %.4f, persistence %.4f", name, rmse(1), rmse(0))
		assert.Less(t, rmse(1), rmse(0)/2, name)
	}
}

func TestSliding4DVarBeatsADDAOnTheDirectSimulation(t *testing.T) {
	truth := fmt.Sprintf("truth={file: %q, to: 63, time_step: 0.133}", directSimulation(t))
	if !*long {
		t.Skip("runs with -long")
	}
	assert.Less(t, *run(t, "kolmogorov-fno", truth).RMSE, 0.42)
}
