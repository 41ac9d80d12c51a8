package dataset

import (
	"errors"
	"fmt"
	"io/fs"
	"math"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/atomicfile"
)

// Header describes the states that a [Writer] will be given.
type Header struct {
	Layout *fields.Layout
	Clock  Clock
	// Std adds <field>_std, the standard deviation of each field.
	Std bool
	// Members, if positive, adds a member axis: a frame holds each member's state in turn.
	Members int
	// Float32 halves the size of the file.
	Float32 bool
	// Attributes are global attributes, such as title and source. NetCDF only.
	Attributes map[string]string
	// Extras do not change with time. NetCDF only.
	Extras []Extra
}

// Extra is a number or a vector beside the states, such as an estimated parameter.
type Extra struct {
	Name, Units string
	Values      []float64
}

// Writer streams states to a file, which appears at its path only on Close.
type Writer struct {
	path    string
	file    *atomicfile.File
	format  frameFormat
	size    int
	std     bool
	missing []float64
	land    []int // in a frame
	blanked [2][]float64
	frames  int
	last    float64
	err     error
}

type frameFormat interface {
	frame(time float64, state, std []float64) error
	finish(frames int) error
}

func newWriter(path string, h Header, begin func(*atomicfile.File, Header) (frameFormat, error)) (*Writer, error) {
	if h.Layout == nil || h.Members < 0 {
		return nil, fmt.Errorf("cannot write %s: the header needs a layout, and no negative number of members", path)
	}
	file, err := atomicfile.Create(path)
	if err != nil {
		return nil, err
	}
	w := &Writer{path: path, file: file, size: max(h.Members, 1) * h.Layout.Size(), std: h.Std}
	land := h.Layout.Land()
	for start := 0; start < w.size; start += h.Layout.Size() {
		for _, i := range land {
			w.land = append(w.land, start+i)
		}
	}
	if w.format, err = begin(file, h); err != nil {
		return nil, w.fail(err)
	}
	return w, nil
}

// fail gives the file up, so that a later Close cannot publish part of it.
func (w *Writer) fail(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	w.file.Discard()
	w.err = fmt.Errorf("cannot write %s: %w", w.path, err)
	return w.err
}

// Append writes the state at a time later than the last. NaN is written as
// missing, and so are land and a nil std.
func (w *Writer) Append(time float64, state, std []float64) error {
	switch {
	case w.err != nil:
		return w.err
	case len(state) != w.size || std != nil && len(std) != w.size:
		return w.fail(fmt.Errorf("a frame has %d values and %d standard deviations, not %d", len(state), len(std), w.size))
	case math.IsNaN(time) || math.IsInf(time, 0) || w.frames > 0 && time <= w.last:
		return w.fail(fmt.Errorf("time %.13g does not come after %.13g", time, w.last))
	case !w.std:
		std = nil
	case std == nil:
		if w.missing == nil {
			w.missing = make([]float64, w.size)
			fillNaN(w.missing)
		}
		std = w.missing
	}
	if err := w.format.frame(time, w.withoutLand(state, &w.blanked[0]), w.withoutLand(std, &w.blanked[1])); err != nil {
		return w.fail(err)
	}
	w.frames, w.last = w.frames+1, time
	return nil
}

// withoutLand returns values with NaN on land, in a copy if there is any.
func (w *Writer) withoutLand(values []float64, storage *[]float64) []float64 {
	if w.land == nil || values == nil {
		return values
	}
	*storage = append((*storage)[:0], values...)
	for _, i := range w.land {
		(*storage)[i] = math.NaN()
	}
	return *storage
}

// Close completes the file and moves it into place.
func (w *Writer) Close() error {
	if w.err != nil {
		return w.err
	}
	if err := w.format.finish(w.frames); err != nil {
		return w.fail(err)
	}
	w.err = fmt.Errorf("cannot write %s: %w", w.path, fs.ErrClosed)
	return w.file.Commit()
}

// Discard drops what was written. It does nothing after Close, so it can be deferred.
func (w *Writer) Discard() { w.file.Discard() }
