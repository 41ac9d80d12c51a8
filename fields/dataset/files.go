package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// maxFiles is the most files that make up one input.
const maxFiles = 100_000

// Files returns the files that a path names: itself if it exists, or else those that match it as a pattern of
// [filepath.Match], without hidden ones. They are sorted with their numbers in order, so that 2 comes before 10.
func Files(path string) ([]string, error) {
	if _, err := os.Stat(path); err == nil || !strings.ContainsAny(path, "*?[") {
		return []string{path}, nil
	}
	// A folder that exists is taken as it is written, whatever is in its name.
	dir := filepath.Dir(path)
	for _, err := os.Stat(dir); err != nil && dir != filepath.Dir(dir); _, err = os.Stat(dir) {
		dir = filepath.Dir(dir)
	}
	pattern, err := filepath.Rel(dir, path)
	if err != nil {
		return nil, inFile(path, err)
	}
	found, err := fs.Glob(os.DirFS(dir), filepath.ToSlash(pattern))
	found = slices.DeleteFunc(found, func(name string) bool {
		return strings.HasPrefix(filepath.Base(name), ".") && !strings.HasPrefix(filepath.Base(path), ".")
	})
	switch {
	case err != nil:
		return nil, inFile(path, errors.New("there is no such file, and as a pattern it has a fault: close each [ with a ]"))
	case len(found) == 0:
		return nil, inFile(path, errors.New("no file matches this pattern: check the folder and the letter case"))
	case len(found) > maxFiles:
		return nil, inFile(path, tooManyFiles(len(found)))
	}
	keys := map[string]string{}
	for _, name := range found {
		keys[name] = digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%020s", number) })
	}
	slices.SortFunc(found, func(a, b string) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), cmp.Compare(a, b)) })
	for i, name := range found {
		found[i] = filepath.Join(dir, name)
	}
	return found, nil
}

var digits = regexp.MustCompile(`[0-9]+`)

func tooManyFiles(n int) error {
	return fmt.Errorf("%d files are over the limit of %d for one input: narrow the pattern, or join some of them", n, maxFiles)
}

// inputFiles lists the files of a path and of Options.MoreFiles, each once.
func inputFiles(path string, o Options) (paths []string, err error) {
	seen := map[string]bool{}
	for _, pattern := range append([]string{path}, o.MoreFiles...) {
		found, err := Files(pattern)
		if err != nil {
			return nil, err
		}
		for _, name := range found {
			if !seen[filepath.Clean(name)] {
				paths, seen[filepath.Clean(name)] = append(paths, name), true
			}
		}
		if len(paths) > maxFiles {
			return nil, inFile(path, tooManyFiles(len(paths)))
		}
	}
	return paths, nil
}

// inputName is how messages call all the files of an input.
func inputName(paths []string) string {
	if len(paths) == 1 {
		return paths[0]
	}
	return fmt.Sprintf("%s and %d more", paths[0], len(paths)-1)
}

// jointStamps puts the times of several files on one axis.
type jointStamps struct {
	stamps
	first  string         // the path of the first file
	counts map[string]int // of the frames without times, for each set of fields
}

// add takes a file's timeline and the error that came with it. A file that lies outside `from` and `to` is no fault.
// Files without times follow one another if `time_step` is set and they have the same fields, and otherwise coincide.
func (j *jointStamps) add(path string, line timeline, err error, fieldSet string, o Options) error {
	s := line.stamps
	if outside, ok := errors.AsType[*outsideRange](err); ok {
		s = outside.stamps
	} else if err != nil {
		return inFile(path, err)
	}
	if s.counted && o.TimeStep > 0 && j.first != "" && o.From+o.To != "" {
		return inFile(path, errors.New("`from` and `to` cannot choose among several files that have no times: name only the files that are wanted"))
	}
	if s.counted && o.TimeStep > 0 {
		if j.counts == nil {
			j.counts = map[string]int{}
		}
		s.numbers = countedStamps(j.counts[fieldSet] + len(s.numbers)).numbers[j.counts[fieldSet]:]
		j.counts[fieldSet] += len(s.numbers)
	}
	if j.first == "" {
		j.stamps, j.first = s, path
		return nil
	}
	if s.kind() != j.kind() {
		return inFile(path, fmt.Errorf("it has %s, but %s has %s: name the time under `time`, or give files of one kind", s.kind(), j.first, j.kind()))
	}
	j.numbers, j.dates = append(j.numbers, s.numbers...), append(j.dates, s.dates...)
	return nil
}

func (s stamps) len() int { return len(s.numbers) + len(s.dates) }

// kind is the same for stamps that can share an axis.
func (s stamps) kind() string {
	switch {
	case s.counted:
		return "no times"
	case s.dates == nil && s.unit == "":
		return "times that are plain numbers"
	case s.dates == nil:
		return "times in " + s.unit
	case s.calendar.Real():
		return "dates"
	}
	return "dates of the " + s.calendar.String() + " calendar"
}
