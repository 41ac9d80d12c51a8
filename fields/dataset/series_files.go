package dataset

import (
	"errors"
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// maxOpenFiles is the most files of one input that stay open between frames.
const maxOpenFiles = 64

// fileSet reads whole states from a file for each time, member or variable, or any mixture of those.
type fileSet struct {
	layout  *fields.Layout
	options Options
	remarks *remarks
	pieces  [][]piece // for each frame
	open    map[string]*Reader
	buffer  []float64
}

// piece is one field of one frame in a file.
type piece struct {
	path, field string
	frame       int
	// firstMember is where the file's members start among those of all the files.
	firstMember, members int
}

func (r *Reader) openFiles(paths []string, o Options) error {
	set := &fileSet{layout: r.layout, options: o, remarks: r.remarks, open: map[string]*Reader{}}
	var joint jointStamps
	var parts []*Reader
	var firstStamps []int
	for _, path := range paths {
		first := joint.len()
		part, err := openFile(path, r.layout, o, r.remarks)
		if err := joint.add(path, part.line, err, fmt.Sprint(part.absent), o); err != nil {
			return err
		}
		if err == nil {
			_ = part.Close() // nothing was written
			parts, firstStamps = append(parts, &Reader{path: path, line: part.line, members: part.members, absent: part.absent}), append(firstStamps, first)
		}
	}
	var err error
	if r.line, err = joint.resolve(o); err != nil {
		return inFile(r.path, err)
	}
	set.pieces, r.absent = make([][]piece, len(r.line.times)), r.layout.Names()
	for i, part := range parts {
		set.place(part, r.line.frame[firstStamps[i]:])
		r.absent = slices.DeleteFunc(r.absent, func(name string) bool { return !slices.Contains(part.absent, name) })
		r.members = max(r.members, part.members)
	}
	members, err := set.countMembers(r.line)
	if members > 1 {
		r.members = members
	}
	if members > 1 && joint.counted && parts[0].members == 0 {
		r.remarks.path = r.path
		r.remarks.warn("the files have no times, so they are read as %d members; if they follow one another in time, set `time_step`", members)
	}
	r.files = set
	return inFile(r.path, err)
}

// place takes the frame of the whole input for each of a file's stamps.
func (s *fileSet) place(part *Reader, frames []int32) {
	placed := make([]bool, len(part.line.times))
	for stamp, own := range part.line.frame {
		if own < 0 || placed[own] {
			continue
		}
		placed[own] = true
		for _, name := range s.layout.Names() {
			if !slices.Contains(part.absent, name) {
				s.pieces[frames[stamp]] = append(s.pieces[frames[stamp]], piece{path: part.path, field: name, frame: int(own), members: max(part.members, 1)})
			}
		}
	}
}

// countMembers numbers the files that give one field at one time, of which there must always be as many.
func (s *fileSet) countMembers(line timeline) (members int, err error) {
	describe := func(frame int, field string) string {
		var paths []string
		for _, p := range s.pieces[frame] {
			if p.field == field {
				paths = append(paths, p.path)
			}
		}
		return fmt.Sprintf("%s at time %s is in %s", field, line.clock.Date(line.times[frame]), listed(paths))
	}
	first := ""
	for frame, pieces := range s.pieces {
		counts := map[string]int{}
		for i, p := range pieces {
			pieces[i].firstMember = counts[p.field]
			counts[p.field] += p.members
		}
		for _, field := range sortedKeys(counts) {
			if members == 0 {
				members, first = counts[field], describe(frame, field)
			} else if counts[field] != members {
				return 0, fmt.Errorf("%s, but %s: files that share a time are the members of an ensemble, so add the missing member, or remove the overlap",
					first, describe(frame, field))
			}
		}
	}
	return members, nil
}

func (s *fileSet) read(frame int, dst []float64) error {
	pieces, size := s.pieces[frame], s.layout.Size()
	for path, part := range s.open {
		if !slices.ContainsFunc(pieces, func(p piece) bool { return p.path == path }) {
			delete(s.open, path)
			_ = part.Close()
		}
	}
	fillNaN(dst)
	for i, p := range pieces {
		if i == 0 || p.path != pieces[i-1].path {
			if err := s.load(p); err != nil {
				return err
			}
		}
		start, end := s.layout.Range(p.field)
		for member := range p.members {
			copy(dst[(p.firstMember+member)*size+start:], s.buffer[member*size:][start:end])
		}
	}
	return nil
}

// load reads the frame of a piece into the buffer.
func (s *fileSet) load(p piece) (err error) {
	part := s.open[p.path]
	if part == nil {
		if part, err = openFile(p.path, s.layout, s.options, s.remarks); err != nil {
			return inFile(p.path, err)
		}
		if len(s.open) < maxOpenFiles {
			s.open[p.path] = part
		} else {
			defer part.Close()
		}
	}
	size := p.members * s.layout.Size()
	s.buffer = slices.Grow(s.buffer[:0], size)[:size]
	return part.Read(p.frame, s.buffer)
}

func (s *fileSet) close() (err error) {
	for _, part := range s.open {
		err = errors.Join(err, part.Close())
	}
	clear(s.open)
	return err
}
