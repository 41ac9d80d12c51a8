package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// Series is a sequence of whole states. Missing values are NaN. Members is the
// number of members, if the file has a member dimension or column. A file
// without times gives one frame, at time 0.
type Series struct {
	fields.State
	Clock Clock
	// Absent lists the fields that the file lacks.
	Absent []string
	// Warnings are doubts about the files, such as units that could not be converted.
	Warnings []string

	path string
}

// ReadSeries reads every frame of a file into memory.
func ReadSeries(path string, layout *fields.Layout, o Options) (*Series, error) {
	r, err := Open(path, layout, o)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	s := &Series{State: fields.State{Layout: layout, Times: r.Times(), Members: r.members, Data: r.data}, Clock: r.Clock(), Absent: r.absent, path: r.path}
	defer func() { s.Warnings = r.Warnings() }()
	if s.Data != nil {
		return s, nil
	}
	if s.Data, err = r.allocate(); err != nil {
		return nil, inFile(r.path, err)
	}
	for i := range s.Times {
		if err := r.Read(i, s.Data[i*r.frameSize():][:r.frameSize()]); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Complete returns an error that names the first missing value, if there is one.
func (s *Series) Complete() error {
	if len(s.Absent) > 0 {
		return inFile(s.path, fmt.Errorf("the file lacks field %s: add it, or give its name there under `variables`", listed(s.Absent)))
	}
	k := slices.IndexFunc(s.Data, math.IsNaN)
	if k < 0 {
		return nil
	}
	size := s.Layout.Size()
	where := s.Layout.Label(k % size)
	if s.Members > 0 {
		where += fmt.Sprintf(" of member %d", k/size%s.Members)
	}
	if s.Times != nil {
		where += " at time " + s.Clock.Date(s.Times[k/size/max(s.Members, 1)])
	}
	return inFile(s.path, fmt.Errorf("%s is missing, and every value is needed here: fill the gaps, or leave that time out with `from` and `to`", where))
}

// FillLand sets the places that are missing in every frame and member, as land
// is in ocean data, to a value, and returns their indices in the state. Fields
// that are absent stay as they are.
func (s *Series) FillLand(value float64) (land []int) {
	size := s.Layout.Size()
	for _, name := range s.Layout.Names() {
		if slices.Contains(s.Absent, name) {
			continue
		}
		for i, end := s.Layout.Range(name); i < end; i++ {
			k := i
			for k < len(s.Data) && math.IsNaN(s.Data[k]) {
				k += size
			}
			if k < len(s.Data) {
				continue
			}
			land = append(land, i)
			for k = i; k < len(s.Data); k += size {
				s.Data[k] = value
			}
		}
	}
	return land
}

// Reader gives a file's states one at a time. It holds a table in memory, and
// of a NetCDF file only the header. It serves one goroutine at a time.
type Reader struct {
	path    string
	layout  *fields.Layout
	line    timeline
	members int
	absent  []string
	data    []float64 // a table's frames
	grids   *gridReader
	files   *fileSet

	remarks     *remarks
	conversions []*conversion // of the grids
}

// Open prepares to read the fields of a layout from a file, or from several.
func Open(path string, layout *fields.Layout, o Options) (*Reader, error) {
	paths, err := inputFiles(path, o)
	if err = cmp.Or(err, inFile(path, o.checkUnits(layout))); err != nil {
		return nil, err
	}
	r := &Reader{path: inputName(paths), layout: layout, remarks: &remarks{units: o.Units}}
	if len(paths) > 1 {
		err = r.openFiles(paths, o)
	} else {
		r, err = openFile(r.path, layout, o, r.remarks)
		err = inFile(r.path, err)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// openFile returns a Reader even with an error.
func openFile(path string, layout *fields.Layout, o Options, remarks *remarks) (*Reader, error) {
	r := &Reader{path: path, layout: layout, remarks: remarks}
	remarks.path = path
	src, err := openSource(path, o)
	if err != nil {
		return r, err
	}
	if src.nc != nil {
		err = r.openGrids(src.nc, o)
	} else {
		err = r.loadTable(src, o)
	}
	if r.grids == nil {
		src.close()
		return r, err
	}
	for _, g := range r.grids.grids {
		r.conversions = append(r.conversions, remarks.conversion(g.Name, g.Attributes.Text("units"), g.field))
	}
	return r, nil
}

// Warnings returns the doubts about the files, and about the frames that have been read.
func (r *Reader) Warnings() []string { return r.remarks.warnings() }

// Times returns the model times of the frames, ascending.
func (r *Reader) Times() []float64 { return r.line.times }

// Clock returns the clock of the times.
func (r *Reader) Clock() Clock { return r.line.clock }

// Members returns the number of members, or 0 if the file has no such axis.
func (r *Reader) Members() int { return r.members }

// Absent lists the fields that the file lacks.
func (r *Reader) Absent() []string { return r.absent }

func (r *Reader) frameSize() int { return max(r.members, 1) * r.layout.Size() }

// Read fills dst with a frame: the flat state of each member in turn.
func (r *Reader) Read(frame int, dst []float64) error {
	if frame < 0 || frame >= len(r.line.times) || len(dst) != r.frameSize() {
		return inFile(r.path, fmt.Errorf("asked for frame %d with %d values, but there are %d frames of %d", frame, len(dst), len(r.line.times), r.frameSize()))
	}
	switch {
	case r.files != nil:
		return r.files.read(frame, dst)
	case r.grids == nil:
		copy(dst, r.data[frame*len(dst):])
		return nil
	}
	if err := r.grids.read(frame, dst); err != nil {
		return inFile(r.path, err)
	}
	for state := range slices.Chunk(dst, r.layout.Size()) {
		for _, c := range r.conversions {
			start, end := r.layout.Range(c.field)
			for i := start; i < end; i++ {
				state[i] = c.value(state[i])
			}
		}
	}
	return nil
}

// Close releases the files.
func (r *Reader) Close() error {
	switch {
	case r.files != nil:
		return r.files.close()
	case r.grids != nil:
		return r.grids.file.Close()
	}
	return nil
}

func (r *Reader) allocate() ([]float64, error) {
	frames := len(r.line.times)
	if float64(frames)*float64(max(r.members, 1))*float64(r.layout.Size()) > maxValues {
		return nil, fmt.Errorf("%d frames of %d values are over the limit of %d values in memory: keep fewer with `from` and `to`", frames, r.frameSize(), maxValues)
	}
	return make([]float64, frames*r.frameSize()), nil
}

func fillNaN(values []float64) {
	for i := range values {
		values[i] = math.NaN()
	}
}

func (r *Reader) loadTable(src source, o Options) (err error) {
	c := &collector{remarks: r.remarks}
	if r.line, err = collectTable(c, src.text, r.layout, o, true); err != nil {
		return err
	}
	if len(c.values) == 0 {
		return errors.New("the file has no values: every one is empty or missing")
	}
	r.members = len(c.members)
	if r.data, err = r.allocate(); err != nil {
		return err
	}
	fillNaN(r.data)
	// Members go in the order of their labels, with 2 before 10.
	labels := slices.SortedFunc(slices.Values(c.members), compareLabels)
	offsets := make([]int, len(labels))
	for i, label := range c.members {
		rank, _ := slices.BinarySearchFunc(labels, label, compareLabels)
		offsets[i] = rank * r.layout.Size()
	}
	size, seen := r.frameSize(), make([]bool, r.layout.Size())
	for k, value := range c.values {
		frame := int(r.line.frame[c.stamp[k]])
		if frame < 0 {
			continue
		}
		at := frame*size + c.index[k]
		if r.members > 0 {
			at += offsets[c.member[k]]
		}
		if old := r.data[at]; !math.IsNaN(old) && old != value {
			return fmt.Errorf("%s is both %g and %g at time %s: remove one, or add a `member` column if they belong to an ensemble",
				r.layout.Label(c.index[k]), old, value, r.line.clock.Date(r.line.times[frame]))
		}
		r.data[at], seen[c.index[k]] = value, true
	}
	for _, name := range r.layout.Names() {
		if start, end := r.layout.Range(name); !slices.Contains(seen[start:end], true) {
			r.absent = append(r.absent, name)
		}
	}
	return nil
}

func compareLabels(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }
