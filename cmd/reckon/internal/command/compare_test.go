package command_test

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// comparedRuns reads compare.csv, without the times taken.
func comparedRuns(t *testing.T, dir string) [][]string {
	rows, err := csv.NewReader(strings.NewReader(readFile(t, dir, "compare.csv"))).ReadAll()
	require.NoError(t, err)
	seconds := slices.Index(rows[0], "seconds")
	for i := range rows {
		rows[i] = slices.Delete(rows[i], seconds, seconds+1)
	}
	return rows
}

func TestCompareEqualsSingleRunsAndShards(t *testing.T) {
	path := folder(t, "e.yaml", smallTwin+"background: {sigma: 1}\n")
	args := slices.Clip([]string{"compare", path, "--methods", "strong-4dvar,{name: etkf, members: 12}", "--vary", "observations.sigma=0.1,1", "--seeds", "2", "--out"})
	whole, shared := t.TempDir(), t.TempDir()
	refuse(t, 0, "etkf members=12 observations.sigma=0.1", append(args, whole)...)
	rows := comparedRuns(t, whole)
	single := run(t, path, "method={name: etkf, members: 12}", "observations.sigma=0.1", "seed=2")
	require.Len(t, rows, 9)
	assert.Equal(t, "rmse", rows[0][2])
	assert.Equal(t, fmt.Sprint(*single.RMSE), rows[6][2])

	refuse(t, 2, "SLURM_ARRAY_TASK_ID is not set", append(args, shared, "--shard", "slurm")...)
	refuse(t, 2, "expected K/N", append(args, shared, "--shard", "4/3")...)
	succeed(t, append(args, shared, "--shard", "1/3")...)
	refuse(t, 2, "5 of the 8 runs have no record", append(args, shared, "--merge")...)
	for _, id := range []int{12, 14} {
		for name, value := range map[string]int{"ID": id, "MIN": 10, "MAX": 14, "STEP": 2, "COUNT": 3} {
			t.Setenv("SLURM_ARRAY_TASK_"+name, strconv.Itoa(value))
		}
		succeed(t, append(args, shared, "--shard", "slurm")...)
	}
	refuse(t, 2, "8 of the 8 runs have no record", append(args, shared, "--merge", "--seed", "5")...)
	succeed(t, append(args, shared, "--merge")...)
	assert.Equal(t, rows, comparedRuns(t, shared))
}

func TestCompareReportsFailures(t *testing.T) {
	path, dir := folder(t, "e.yaml", smallTwin), t.TempDir()
	refuse(t, 0, "model.dt=5, seed 1, failed", "compare", path, "--out", dir, "--vary", "model.dt=0.01,5")
	refuse(t, 1, "every run failed", "compare", path, "--out", dir, "--vary", "model.dt=5")
	refuse(t, 2, `did you mean "etkf"?`, "compare", path, "--out", dir, "--methods", "enkf,etfk")
	refuse(t, 2, "some runs were refused", "compare", path, "--out", dir, "--methods", "strong-4dvar,kalman-filter")
}
