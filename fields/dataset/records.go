package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
)

// Records are sparse values of a state, grouped by time. Their order does not
// depend on the file's.
type Records struct {
	Clock Clock
	// Times are distinct and ascending. A time may have no records.
	Times []float64
	// The records from Starts[i] up to Starts[i+1] are at Times[i].
	Starts []int
	// Indices has each record's place in the flat state, or the nearest place for a
	// record between grid points. It ascends within a time, and may repeat.
	Indices []int
	Values  []float64
	// Sigmas is nil if the file has none, and NaN where a record has none.
	Sigmas []float64
	// Skipped counts values marked as missing. Empty cells are not counted.
	Skipped int
	// Repeated counts records equal to another in time, place and value. They
	// are kept, but are more often a row copied twice than a second measurement.
	Repeated int
	// Warnings are doubts about the files, such as units that could not be converted.
	Warnings []string

	between  []int32 // for each record 0, or 1 + its place in stencils
	stencils stencils
}

// stencils are the rows of a sparse matrix.
type stencils struct {
	ends    []int
	index   []int
	weights []float64
}

// Len returns the number of records.
func (r *Records) Len() int { return len(r.Values) }

// Interpolated reports whether any record lies between grid points.
func (r *Records) Interpolated() bool { return r.between != nil }

// Row returns the row of the observation matrix for record k: it observes
// the sum of weight[j] * state[index[j]]. The slices must not be changed.
func (r *Records) Row(k int) (index []int, weight []float64) {
	if r.between == nil || r.between[k] == 0 {
		return r.Indices[k : k+1 : k+1], unitWeight[:]
	}
	row, start := int(r.between[k])-1, 0
	if row > 0 {
		start = r.stencils.ends[row-1]
	}
	end := r.stencils.ends[row]
	return r.stencils.index[start:end:end], r.stencils.weights[start:end:end]
}

var unitWeight = [1]float64{1}

// ReadRecords reads the values that a file has for the fields of a layout.
// Time and memory are proportional to their number, not to the layout's size.
func ReadRecords(path string, layout *fields.Layout, o Options) (*Records, error) {
	paths, err := inputFiles(path, o)
	if err = cmp.Or(err, inFile(path, o.checkUnits(layout))); err != nil {
		return nil, err
	}
	c := &collector{remarks: &remarks{units: o.Units}}
	o.oneOfSeveral = len(paths) > 1
	var joint jointStamps
	var line timeline
	for _, c.path = range paths {
		first := len(c.values)
		c.firstStamp = int32(joint.len())
		line, err = c.collectFile(layout, o)
		if err := joint.add(c.path, line, err, "", o); err != nil {
			return nil, err
		}
		if joint.counted && first > 0 && first < len(c.values) {
			if err := c.checkUntimed(layout, first, o); err != nil {
				return nil, inFile(c.path, err)
			}
		}
	}
	if len(paths) > 1 {
		line, err = joint.resolve(o)
		err = cmp.Or(err, c.checkMapped(layout, o))
	}
	if err != nil {
		return nil, inFile(inputName(paths), err)
	}
	r := c.records(line)
	if r.Warnings = c.warnings(); r.Len() == 0 {
		return nil, inFile(inputName(paths), c.whyEmpty())
	}
	return r, nil
}

func (c *collector) whyEmpty() error {
	if c.outside != nil && len(c.values) == 0 {
		return fmt.Errorf("every row lies outside the domain or on land: check the coordinates' units, signs and order (%w)", c.outside)
	}
	causes := []string{"the file has no values: every one is empty, missing, outside the domain or on land"}
	for _, made := range c.made {
		causes = append(causes, made.text)
	}
	return errors.New(strings.Join(causes, "; "))
}

func (c *collector) collectFile(layout *fields.Layout, o Options) (timeline, error) {
	src, err := openSource(c.path, o)
	if err != nil {
		return timeline{}, err
	}
	defer src.close()
	if src.nc != nil {
		return collectNetCDF(c, src.nc, layout, o)
	}
	return collectTable(c, src.text, layout, o, false)
}

// checkUntimed takes the first record of a file that has no times, and is not the first file.
func (c *collector) checkUntimed(layout *fields.Layout, first int, o Options) error {
	earlier, _ := layout.FieldAt(c.index[0])
	switch present, _ := layout.FieldAt(c.index[first]); {
	case o.TimeStep == 0 && present.Name == earlier.Name:
		return errors.New("the files have no times, so all would be observed at once: name the time under `time`, or set `time_step` if they follow one another")
	case o.TimeStep > 0 && present.Name != earlier.Name:
		return errors.New("the files have no times and differ in their fields, so `time_step` cannot order them: give each field's files as observations of their own")
	}
	return nil
}

// collector gathers records in the file's order.
type collector struct {
	*remarks
	outside    error // of the first row that had no place
	firstStamp int32 // of the file being read, among those of all the files
	stamp      []int32
	index      []int
	values     []float64
	sigmas     []float64 // shorter than values if the last records have none
	between    []int32   // likewise
	member     []int32   // of each record, if there are members
	members    []string
	skipped    []int32 // by stamp
	stencils
}

// add appends a record, or counts it as skipped if its value is NaN.
func (c *collector) add(stamp int32, at *place, value, sigma float64) error {
	if math.IsNaN(value) {
		c.skip(stamp)
		return nil
	}
	switch {
	case math.IsInf(value, 0):
		return fmt.Errorf("the value is %g: correct it, or mark it as missing", value)
	case len(c.values) >= maxValues:
		return fmt.Errorf("the file is over the limit of %d values: split it by time", maxValues)
	case sigma <= 0 || math.IsInf(sigma, 0):
		return fmt.Errorf("sigma is %g: a standard deviation must be positive and finite", sigma)
	}
	if !math.IsNaN(sigma) {
		c.sigmas = push(padded(c.sigmas, len(c.values), math.NaN()), sigma)
	}
	if len(at.Indices) > 1 {
		c.stencils.index, c.weights = append(c.stencils.index, at.Indices...), append(c.weights, at.Weights...)
		c.ends = push(c.ends, len(c.weights))
		c.between = push(padded(c.between, len(c.values), 0), int32(len(c.ends)))
	}
	c.stamp, c.index, c.values = push(c.stamp, c.firstStamp+stamp), push(c.index, at.Nearest), push(c.values, value)
	return nil
}

func (c *collector) skip(stamp int32) {
	stamp += c.firstStamp
	c.skipped = padded(c.skipped, int(stamp)+1, 0)
	c.skipped[stamp]++
}

// push doubles a full slice: append's smaller steps would copy it five times over.
func push[T any](s []T, x T) []T {
	if len(s) == cap(s) {
		s = append(make([]T, 0, max(2*len(s), 1024)), s...)
	}
	return append(s, x)
}

func padded[T any](s []T, n int, fill T) []T {
	for len(s) < n {
		s = push(s, fill)
	}
	return s
}

// records sorts by time, then by place and value.
func (c *collector) records(line timeline) *Records {
	r := &Records{Clock: line.clock, Times: line.times, Starts: make([]int, len(line.times)+1), stencils: c.stencils}
	for stamp, n := range c.skipped {
		if line.frame[stamp] >= 0 {
			r.Skipped += int(n)
		}
	}
	for _, stamp := range c.stamp {
		if frame := line.frame[stamp]; frame >= 0 {
			r.Starts[frame+1]++
		}
	}
	for i := range line.times {
		r.Starts[i+1] += r.Starts[i]
	}
	order, next := make([]int32, r.Starts[len(line.times)]), slices.Clone(r.Starts)
	for k, stamp := range c.stamp {
		if frame := line.frame[stamp]; frame >= 0 {
			order[next[frame]] = int32(k)
			next[frame]++
		}
	}
	compare := func(a, b int32) int {
		if c.index[a] != c.index[b] {
			return cmp.Compare(c.index[a], c.index[b])
		}
		return cmp.Compare(c.values[a], c.values[b])
	}
	for i := range line.times {
		group := order[r.Starts[i]:r.Starts[i+1]]
		slices.SortFunc(group, compare)
		for k := 1; k < len(group); k++ {
			if compare(group[k-1], group[k]) == 0 && c.between == nil {
				r.Repeated++
			}
		}
	}
	if len(order) == len(c.values) && slices.IsSorted(order) {
		order = nil
	}
	r.Indices, r.Values = permuted(c.index, order), permuted(c.values, order)
	if c.sigmas != nil {
		r.Sigmas = permuted(padded(c.sigmas, len(c.values), math.NaN()), order)
	}
	if c.between != nil {
		r.between = permuted(padded(c.between, len(c.values), 0), order)
	}
	return r
}

// permuted returns s itself for a nil order.
func permuted[T any](s []T, order []int32) []T {
	if order == nil {
		return s
	}
	out := make([]T, len(order))
	for i, k := range order {
		out[i] = s[k]
	}
	return out
}
