package compare

import (
	"os"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
)

// Shard is the share of the runs that one process does: those whose number is Index modulo Count.
type Shard struct{ Index, Count int }

// ParseShard reads "K/N", with K from 1 to N, or "slurm" for this task of a Slurm job array.
func ParseShard(text string) (Shard, error) {
	if text == "slurm" {
		return slurmShard()
	}
	before, after, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(before)
	count, errCount := strconv.Atoi(after)
	if errIndex != nil || errCount != nil || index < 1 || index > count {
		return Shard{}, config.Inputf("--shard %s: expected K/N with K from 1 to N, as in 2/8, or the word slurm", text)
	}
	return Shard{index - 1, count}, nil
}

func slurmShard() (Shard, error) {
	task := map[string]int{"STEP": 1}
	for _, name := range []string{"ID", "MIN", "MAX", "COUNT", "STEP"} {
		value, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_" + name))
		if err == nil {
			task[name] = value
		} else if name != "STEP" {
			return Shard{}, config.Inputf("--shard slurm: SLURM_ARRAY_TASK_%s is not set; submit with sbatch --array, or give --shard K/N", name)
		}
	}
	step := max(1, task["STEP"])
	shard := Shard{(task["ID"] - task["MIN"]) / step, task["COUNT"]}
	if (task["MAX"]-task["MIN"])/step != shard.Count-1 || shard.Index < 0 || shard.Index >= shard.Count {
		return Shard{}, config.Inputf("--shard slurm: the job array has gaps; give --shard $SLURM_ARRAY_TASK_ID/N")
	}
	return shard, nil
}
