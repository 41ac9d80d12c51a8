//go:build mpi && cgo

package mpi

/*
#cgo pkg-config: mpi-c
#include <mpi.h>

// The library's constants are macros that cgo cannot read, and a call that
// does not block needs memory that Go does not own.
static MPI_Comm work, farewell;
static MPI_Request leaving;
static int mine, lowest;

static int start(int *rank, int *size) {
	int level, status = MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level);
	if (status != MPI_SUCCESS) return status;
	if (level < MPI_THREAD_SERIALIZED) return MPI_ERR_UNSUPPORTED_OPERATION;
	MPI_Comm_dup(MPI_COMM_WORLD, &work);
	MPI_Comm_dup(MPI_COMM_WORLD, &farewell);
	MPI_Comm_rank(work, rank);
	MPI_Comm_size(work, size);
	return MPI_Comm_set_errhandler(work, MPI_ERRORS_RETURN);
}

// MPI_Allreduce does not promise every rank the same bits.
static int sum(double *values, int count, int rank) {
	int status = MPI_Reduce(rank == 0 ? MPI_IN_PLACE : values, rank == 0 ? values : NULL, count, MPI_DOUBLE, MPI_SUM, 0, work);
	return status != MPI_SUCCESS ? status : MPI_Bcast(values, count, MPI_DOUBLE, 0, work);
}

static int exchange(double *send, int *sendCounts, int *sendStarts, double *receive, int *receiveCounts, int *receiveStarts) {
	return MPI_Alltoallv(send, sendCounts, sendStarts, MPI_DOUBLE, receive, receiveCounts, receiveStarts, MPI_DOUBLE, work);
}

static void leave(int vote) {
	mine = vote;
	MPI_Iallreduce(&mine, &lowest, 1, MPI_INT, MPI_MIN, farewell, &leaving);
}

// lowestVote is -1 until every rank has voted.
static int lowestVote(void) {
	int done = 0;
	MPI_Test(&leaving, &done, MPI_STATUS_IGNORE);
	return done ? lowest : -1;
}
*/
import "C"

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"
)

// communicator is a team.Team of MPI processes.
type communicator struct {
	rank, size int
	finalize   chan struct{}
}

func join() (*World, error) {
	c, started := &communicator{finalize: make(chan struct{})}, make(chan error)
	// MPI must be finalised on the thread that initialised it.
	go func() {
		runtime.LockOSThread()
		var rank, size C.int
		err := check(C.start(&rank, &size))
		c.rank, c.size = int(rank), int(size)
		if started <- err; err == nil {
			<-c.finalize
			C.MPI_Finalize()
			close(c.finalize)
		}
	}()
	if err := <-started; err != nil {
		return nil, err
	}
	return &World{team: c, finish: c.finish}, nil
}

func check(status C.int) error {
	if status == C.MPI_SUCCESS {
		return nil
	}
	var text [C.MPI_MAX_ERROR_STRING]C.char
	var length C.int
	C.MPI_Error_string(status, &text[0], &length)
	return fmt.Errorf("MPI: %s", C.GoStringN(&text[0], length))
}

func (c *communicator) Rank() int { return c.rank }
func (c *communicator) Size() int { return c.size }

// sumChunk bounds the buffers that the library allocates for a reduction.
const sumChunk = 1 << 20

func (c *communicator) Sum(values []float64) error {
	for part := range slices.Chunk(values, sumChunk) {
		if err := check(C.sum(address(part), C.int(len(part)), C.int(c.rank))); err != nil {
			return err
		}
	}
	return nil
}

func (c *communicator) Exchange(send []float64, sendCounts []int, receive []float64, receiveCounts []int) error {
	out, err := layOut(sendCounts, len(send))
	if err != nil {
		return err
	}
	in, err := layOut(receiveCounts, len(receive))
	if err != nil {
		return err
	}
	return check(C.exchange(address(send), &out[0], &out[c.size], address(receive), &in[0], &in[c.size]))
}

// layOut returns the counts and then the offsets, as MPI wants them.
func layOut(counts []int, room int) ([]C.int, error) {
	table, total := make([]C.int, 2*len(counts)), 0
	for rank, count := range counts {
		table[rank], table[len(counts)+rank] = C.int(count), C.int(total)
		total += count
	}
	if total > math.MaxInt32 {
		return nil, errors.New("one process's share of the ensemble is over the 16 GB that MPI can count; use more processes")
	}
	if total > room {
		return nil, fmt.Errorf("MPI: %d values do not fit a buffer of %d", total, room)
	}
	return table, nil
}

func address(values []float64) *C.double {
	if len(values) == 0 {
		return new(C.double)
	}
	return (*C.double)(&values[0])
}

func (c *communicator) finish(failed bool, patience time.Duration) (firstFailure int, together bool) {
	vote := c.size
	if failed {
		vote = c.rank
	}
	C.leave(C.int(vote))
	// Polling leaves the cores to rank 0 while it writes the results.
	for deadline := time.Now().Add(patience); !failed || time.Now().Before(deadline); time.Sleep(2 * time.Millisecond) {
		if lowest := int(C.lowestVote()); lowest >= 0 {
			c.finalize <- struct{}{}
			<-c.finalize
			return lowest, true
		}
	}
	return c.rank, false
}
