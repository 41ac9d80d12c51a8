package experiment

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

// stateAt reads a file's only frame, or else its state at a time, which is linear between frames.
func (b *builder) stateAt(s Source, layout *fields.Layout, time float64, get frameReader) ([]float64, error) {
	reader, err := read(s, layout, b.Clock, dataset.Open)
	if err != nil {
		return nil, err
	}
	defer func() { _ = reader.Close() }()
	if absent := reader.Absent(); len(absent) > 0 {
		return nil, s.At.Errorf("%s lacks the field %q; add it, or give its name there under \"variables\"", s.File, absent[0])
	}
	times := reader.Times()
	frame, exact := b.frameFrom(times, time)
	if frame < 0 || !exact && frame == len(times)-1 {
		return nil, s.At.Errorf("%s covers times %.13g to %.13g, and the start (time %.13g) is outside them; "+
			"move time.start, or pick one frame with \"from\" and \"to\"", s.File, times[0], times[len(times)-1], time)
	}
	state, err := get(s, reader, layout, frame)
	if err != nil || exact {
		return state, err
	}
	next, err := get(s, reader, layout, frame+1)
	share := (time - times[frame]) / (times[frame+1] - times[frame])
	for i, value := range next {
		state[i] += share * (value - state[i])
	}
	return state, err
}

// frameFrom finds the frame that goes with a time, as a file's only one always does, or else the last before it, or -1.
func (b *builder) frameFrom(times []float64, time float64) (frame int, exact bool) {
	frame, exact = locate(times, time, spacingAt(b.Problem.Times, time, b.Problem.Dynamics.TimeStep()))
	if exact || len(times) == 1 {
		return frame, true
	}
	after, _ := slices.BinarySearch(times, time)
	return after - 1, false
}

// A frameReader gives one frame of a file as a state, with zero on land.
type frameReader func(s Source, reader *dataset.Reader, layout *fields.Layout, frame int) ([]float64, error)

// priorFrame is wholeFrame, but reports what every member lacks as [lateLand].
func priorFrame(s Source, reader *dataset.Reader, layout *fields.Layout, frame int) ([]float64, error) {
	state, err := wholeFrame(s, reader, layout, frame)
	if err == nil {
		return state, nil
	}
	if members, err := membersAt(s, reader, layout, frame); err == nil {
		if gaps := (&dataset.Series{State: *members}).FillLand(0); gaps != nil {
			return nil, lateLand{s, gaps}
		}
	}
	return nil, err
}

// wholeFrame is the mean of a frame's members, which may have no gap at sea.
func wholeFrame(s Source, reader *dataset.Reader, layout *fields.Layout, frame int) ([]float64, error) {
	members, err := membersAt(s, reader, layout, frame)
	if err != nil {
		return nil, err
	}
	if gap := slices.IndexFunc(members.Data, math.IsNaN); gap >= 0 {
		return nil, s.At.Errorf("%s has no value for %s at time %.13g, and the whole state is needed; fill the gap, "+
			"or pick another frame with \"from\" and \"to\"", s.File, layout.Label(gap%layout.Size()), reader.Times()[frame])
	}
	return meanOf(members), nil
}

// membersAt reads a frame, with zero on land.
func membersAt(s Source, reader *dataset.Reader, layout *fields.Layout, frame int) (*fields.State, error) {
	members := fields.NewState(layout, nil, reader.Members())
	err := reader.Read(frame, members.Data)
	layout.FillLand(members.Data, 0)
	return members, s.At.Wrap(err)
}

// meanOf averages over times and members.
func meanOf(states *fields.State) []float64 {
	mean := make([]float64, states.Layout.Size())
	count := len(states.Data) / len(mean)
	for i, value := range states.Data {
		mean[i%len(mean)] += value / float64(count)
	}
	return mean
}
