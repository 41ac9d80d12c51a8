package assimilation

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/fingerprint"
)

// sequentialText names a method and its settings, for restarts.
func sequentialText(m Sequential) string {
	if own, ok := m.(interface{ text() string }); ok {
		return own.text()
	}
	return settingsText(m)
}

// text starts with the analysis, which makes it part of a [Filter]'s identity. Printing it would show addresses.
func (m EnsembleFilter) text() string {
	analysis := fingerprint.Of(m.Analysis)
	m.Analysis = nil
	return fmt.Sprintf("%016x %s", analysis, settingsText(m))
}

// agree returns rank 0's wish to save, and an error everywhere if any process has been cancelled.
func (c *filterCore) agree(ctx context.Context, save bool) (bool, error) {
	if c.team.Size() == 1 {
		return save, ctx.Err()
	}
	votes := make([]float64, 3)
	for i, vote := range []bool{ctx.Err() != nil, save && c.team.Rank() == 0, c.Hooks.Restart.Save != nil && c.team.Rank() == 0} {
		if vote {
			votes[i] = 1
		}
	}
	if err := c.team.Sum(votes); err != nil {
		return false, err
	}
	if votes[0] > 0 {
		return votes[2] > 0, cmp.Or(ctx.Err(), context.Canceled)
	}
	return votes[1] > 0, nil
}

// pause saves a restart if one is due, and stops if the run has been cancelled.
func (c *filterCore) pause(ctx context.Context) error {
	cancelled := ctx.Err() // read first, so that a cancellation never goes without its restart
	save, stop := c.agree(ctx, c.restartDue(ctx))
	if c.team.Size() == 1 {
		stop = cancelled
	}
	if save && c.tally.Next > 0 {
		if err := c.save(); err != nil {
			return err
		}
	}
	return stop
}

// save appends the estimator to the restart that all methods share.
func (c *filterCore) save() error {
	written := false
	if hook := c.Hooks.Restart.Save; c.team.Rank() == 0 {
		defer func() { c.Hooks.Restart.Save = hook }()
		c.Hooks.Restart.Save = func(shared func(io.Writer) error) error {
			return hook(func(w io.Writer) error {
				written = true
				if err := shared(w); err != nil {
					return err
				}
				return c.estimator.Save(filtering.Encoder{To: w})
			})
		}
		if err := c.saveRestart(c.tally); err != nil {
			return err
		}
	}
	if written || c.team.Size() == 1 {
		return nil
	}
	return c.estimator.Save(filtering.Encoder{To: io.Discard}) // every rank must take part
}

// inStep checks that every process has the same problem, and resumes from the same place.
func (c *filterCore) inStep() error {
	if c.team.Size() == 1 {
		return nil
	}
	mine := []float64{float64(c.tally.Next), float64(uint32(c.problemDigest()))}
	first := make([]float64, len(mine))
	if c.team.Rank() == 0 {
		copy(first, mine)
	}
	if err := c.team.Sum(first); err != nil || slices.Equal(first, mine) {
		return err
	}
	return fault.Inputf("this process has another problem or restart than rank 0; every rank must see the same files and settings")
}

func (c *filterCore) resume() error {
	if c.Hooks.Restart.From == nil {
		return nil
	}
	c.Hooks.Restart.From = bufio.NewReader(c.Hooks.Restart.From)
	if _, _, err := c.loadRestart(&c.tally); err != nil {
		return err
	}
	if err := c.estimator.Load(filtering.Decoder{From: c.Hooks.Restart.From}); err != nil {
		return fault.Inputf("%w; run from the start", err)
	}
	return nil
}
