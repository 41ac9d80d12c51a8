package assimilation_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// channelTeam stands in for MPI, with a goroutine for each rank.
type channelTeam struct {
	rank  int
	links [][]chan []float64 // by sender, then receiver
}

func (c channelTeam) Rank() int { return c.rank }
func (c channelTeam) Size() int { return len(c.links) }

func (c channelTeam) Sum(values []float64) error {
	for _, link := range c.links[c.rank] {
		link <- slices.Clone(values)
	}
	clear(values)
	for _, links := range c.links {
		floats.Add(values, <-links[c.rank])
	}
	return nil
}

func (c channelTeam) Exchange(send []float64, sendCounts []int, receive []float64, receiveCounts []int) error {
	for rank, count := range sendCounts {
		c.links[c.rank][rank] <- slices.Clone(send[:count])
		send = send[count:]
	}
	for rank, count := range receiveCounts {
		message := <-c.links[rank][c.rank]
		if len(message) != count {
			panic(fmt.Sprintf("rank %d sent %d values where %d were expected", rank, len(message), count))
		}
		receive = receive[copy(receive, message):]
	}
	return nil
}

// onRanks calls run once for each rank, and returns what rank 0 does.
func onRanks(ranks int, run func(ctx context.Context, rank int) (*assimilation.Result, error)) (*assimilation.Result, error) {
	links := make([][]chan []float64, ranks)
	for k := range ranks * ranks {
		links[k/ranks] = append(links[k/ranks], make(chan []float64, 2))
	}
	results, errs := make([]*assimilation.Result, ranks), make([]error, ranks)
	var group sync.WaitGroup
	for rank := range ranks {
		group.Go(func() {
			results[rank], errs[rank] = run(team.With(context.Background(), channelTeam{rank, links}), rank)
		})
	}
	group.Wait()
	return results[0], errors.Join(errs...)
}

func TestRanksAgreeWithOneProcess(t *testing.T) {
	few := filterCase{assimilation.ETKF{Members: 4, Linearize: true}, newJointGaussian(1, 0.3).problem} // more ranks than variables
	few.problem.Truth = func(float64) []float64 { return []float64{0, 1, 2} }
	for _, c := range append(statefulFilters()[:9], few) {
		want := filtered(t, c.method, c.problem)
		check := func(got *assimilation.Result, err error) {
			t.Helper()
			require.NoError(t, err, "%T", c.method)
			assert.LessOrEqual(t, largestGap(got.Analysis.Data, want.Analysis.Data), 1e-9, "the mean")
			assert.LessOrEqual(t, largestGap(got.Std.Data, want.Std.Data), 1e-9, "the spread")
			assert.LessOrEqual(t, largestGap(got.Parameters["forcing"], want.Parameters["forcing"]), 1e-9, "the forcing")
			assert.LessOrEqual(t, largestGap([]float64{got.Scores.CRPS}, []float64{want.Scores.CRPS}), 1e-9, "the CRPS")
			assert.Equal(t, want.Scores.RankHistogram, got.Scores.RankHistogram, "%T", c.method)
			assert.Equal(t, want.ObservationsRejected, got.ObservationsRejected, "%T", c.method)
		}
		check(onRanks(4, func(ctx context.Context, _ int) (*assimilation.Result, error) { return c.method.Run(ctx, c.problem) }))

		var saved bytes.Buffer
		_, err := onRanks(3, func(ctx context.Context, rank int) (*assimilation.Result, error) {
			p := c.problem
			if rank == 0 {
				ctx, p.Hooks = interruptedAt(ctx, 9, &saved)
			}
			return c.method.Run(ctx, p)
		})
		require.ErrorIs(t, err, context.Canceled, "%T", c.method)
		check(onRanks(2, func(ctx context.Context, _ int) (*assimilation.Result, error) {
			p := c.problem
			p.Hooks.Restart.From = bytes.NewReader(saved.Bytes())
			return c.method.Run(ctx, p)
		}))
	}
}
