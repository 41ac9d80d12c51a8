package experiment

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

// maxCachedValues is the largest simulated truth that is kept. A larger one is simulated again by each reader.
const maxCachedValues = 8 << 20

// Truth is the true state over time, read from a file or simulated as it is needed.
type Truth struct {
	// Times are the times at which it is known.
	Times []float64

	layout   *fields.Layout
	size     int
	dt       float64
	axis     []float64  // the times of the analysis, once they are known
	span     [2]float64 // a twin's first and last time, without the forecast
	observed []float64  // the times at which instruments can sample it
	file     *dataset.Reader
	wrap     func(error) error
	simulate func(ctx context.Context, visit func(state []float64) error) error
	cache    []float64 // the frames simulated so far, if there is room for all
}

func (b *builder) readTruth() error {
	keys := b.File.Truth
	if keys == nil {
		return nil
	}
	reader, err := read(*keys, b.Layout, b.Clock, dataset.Open)
	if err != nil {
		return err
	}
	b.Truth = &Truth{Times: reader.Times(), observed: reader.Times(), layout: b.Layout, size: b.Layout.Size(),
		dt: b.Problem.Dynamics.TimeStep(), file: reader, wrap: keys.At.Wrap}
	if reader.Members() > 1 {
		return keys.At.Errorf("%s has %d members; pick one with \"select\"", keys.File, reader.Members())
	}
	if b.Clock.Epoch == "" && !slices.ContainsFunc(b.Observations, instrumentKeys.hasFile) {
		b.Clock = reader.Clock()
	}
	return nil
}

// checkTruthStart warns of a truth file whose first state the model cannot hold, and so no analysis can match.
func (b *builder) checkTruthStart(ctx context.Context) error {
	if b.File.Truth == nil {
		return nil
	}
	cursor, time := b.Truth.Cursor(ctx), b.Truth.Times[0]
	defer cursor.Close()
	state, err := cursor.At(time)
	if err == nil {
		b.warnOfChangedStart("the first true state in "+b.File.Truth.File.String(), b.Problem.Dynamics, state, time, b.Problem.Forcing)
	}
	return err
}

// frameAt finds the frame that goes with a time of the analysis, and with none of that time's neighbours.
func (t *Truth) frameAt(time float64) (frame int, found bool) {
	return locate(t.Times, time, spacingAt(t.axis, time, t.dt))
}

func (t *Truth) close() {
	if t.file != nil {
		_ = t.file.Close() // it was only read
	}
}

// Cursor reads the truth, most cheaply in order of time.
type Cursor struct {
	truth *Truth
	ctx   context.Context
	frame int // which one state holds; -1 for none
	state []float64
	next  func() ([]float64, error, bool)
	stop  func()
	err   error
}

// Cursor starts a reader, which must be closed. Readers of one truth must not be used concurrently.
func (t *Truth) Cursor(ctx context.Context) *Cursor { return &Cursor{truth: t, ctx: ctx, frame: -1} }

// Close ends the cursor's simulation.
func (c *Cursor) Close() {
	if c.stop != nil {
		c.stop()
	}
	c.frame, c.next, c.stop = -1, nil, nil
}

// At returns the state at a time, or nil if the truth has none there. NaN marks unknown values, and land.
// The slice is valid until the next call.
func (c *Cursor) At(time float64) ([]float64, error) {
	t := c.truth
	frame, found := t.frameAt(time)
	switch {
	case !found:
		return nil, nil
	case frame == c.frame:
		return c.state, nil
	case (frame+1)*t.size <= len(t.cache):
		return t.cache[frame*t.size:][:t.size], nil
	case t.file == nil:
		err := c.advance(frame)
		return c.state, err
	}
	if c.state == nil {
		c.state = make([]float64, t.size)
	}
	c.frame = frame
	err := t.file.Read(frame, c.state)
	t.layout.FillLand(c.state, math.NaN())
	return c.state, t.wrap(err)
}

// Known is [Cursor.At] for a Problem's Truth, to which a state that cannot be read is unknown. [Cursor.Err] tells of those.
func (c *Cursor) Known(time float64) []float64 {
	state, err := c.At(time)
	if c.err = cmp.Or(c.err, err); err != nil {
		return nil
	}
	return state
}

// Err is the first error that [Cursor.Known] met.
func (c *Cursor) Err() error { return c.err }

func (c *Cursor) advance(frame int) error {
	t := c.truth
	if frame < c.frame || c.next == nil {
		c.Close()
		c.next, c.stop = iter.Pull2(t.frames(c.ctx))
	}
	for c.frame < frame {
		state, err, _ := c.next()
		if err != nil {
			c.Close()
			return err
		}
		c.frame, c.state = c.frame+1, state
		if len(t.cache) == c.frame*t.size && len(t.cache) < cap(t.cache) {
			t.cache = append(t.cache, state...)
		}
	}
	return nil
}

var errEnough = errors.New("no more frames are wanted")

func (t *Truth) frames(ctx context.Context) iter.Seq2[[]float64, error] {
	return func(yield func([]float64, error) bool) {
		err := t.simulate(ctx, func(state []float64) error {
			if !yield(state, nil) {
				return errEnough
			}
			return nil
		})
		if err != nil && !errors.Is(err, errEnough) {
			yield(nil, err)
		}
	}
}

// LiesBetween reports whether the truth's times mostly fall between those of an axis and not on them, as
// uneven times do on regular steps. The analysis must then be interpolated to be scored.
func (t *Truth) LiesBetween(axis []float64) bool {
	within, shared := 0, 0
	for _, time := range t.Times {
		if _, found := locate(axis, time, spacingAt(t.Times, time, t.dt)); found {
			shared++
		} else if time > axis[0] && time < axis[len(axis)-1] {
			within++
		}
	}
	return shared < within && 2*shared < len(axis)
}

// Between returns the truth's times from one time to another, without those that count as either.
func (t *Truth) Between(from, to float64) []float64 {
	first, _ := slices.BinarySearch(t.Times, from)
	if on, found := t.frameAt(from); found {
		first = on + 1
	}
	end, _ := slices.BinarySearch(t.Times, to)
	if on, found := t.frameAt(to); found {
		end = on
	}
	return t.Times[first:max(first, end)]
}

// Span returns a twin's first and last time, without the forecast.
func (t *Truth) Span() (first, last float64) { return t.span[0], t.span[1] }
