package mpi

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// World is the set of processes in a job.
type World struct {
	team   team.Team
	finish finisher // nil for a process on its own
}

// finisher waits for every process, but if this one has failed no longer than patience.
// It returns the lowest rank that failed, or the number of processes if none did.
type finisher func(failed bool, patience time.Duration) (firstFailure int, together bool)

// Start joins the job that this process was launched in, if any. Call it once,
// run methods from one goroutine at a time, and end with Close.
func Start(ctx context.Context) (context.Context, *World, error) {
	if !launched() {
		return ctx, &World{team: team.Alone{}}, nil
	}
	w, err := join()
	if err != nil {
		return ctx, nil, err
	}
	return team.With(ctx, w.team), w, nil
}

// launched looks for the variables that Open MPI, MPICH and Slurm give to each of several processes.
func launched() bool {
	several := func(name string) bool {
		n, _ := strconv.Atoi(os.Getenv(name))
		return n > 1
	}
	return several("OMPI_COMM_WORLD_SIZE") || several("PMI_SIZE") || os.Getenv("PMIX_RANK") != "" && several("SLURM_STEP_NUM_TASKS")
}

// Rank returns the number of this process, from 0.
func (w *World) Rank() int { return w.team.Rank() }

// Size returns the number of processes.
func (w *World) Size() int { return w.team.Size() }

// patience is how long a process that has failed waits for the others to stop too.
const patience = 5 * time.Second

// Close leaves the job. It takes the error that ended this process's work, or nil, and returns
// the one to report, so that an error common to all the processes is reported once. If it returns
// an error, exit with a failing status: the launcher then ends any process that is still waiting.
func (w *World) Close(failure error) error {
	if w.finish == nil {
		return failure
	}
	first, together := w.finish(failure != nil, patience)
	w.finish = nil
	switch {
	case failure == nil || together && first != w.Rank():
		return nil
	case w.Rank() == 0:
		return failure
	}
	return fmt.Errorf("rank %d: %w", w.Rank(), failure)
}
