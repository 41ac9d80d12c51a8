package runner

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/fields/dataset/atomicfile"
)

// Simulation counts what [Simulate] wrote, and holds its doubts about the input.
type Simulation struct {
	Times, Observations int
	Files, Warnings     []string
}

// simulation writes a truth as it goes by, beside the folder that it is for.
type simulation struct {
	Simulation
	dir, staging string
	truthFiles   []string
	writers      []*dataset.Writer
}

// Simulate writes an experiment's truth, the observations sampled from it, and an experiment file that reads them.
func Simulate(ctx context.Context, file *experiment.File, o Options) (*Simulation, error) {
	defer o.Progress.Clear()
	defer UseThreads(file)()
	if SameFile(filepath.Join(o.Dir, "experiment.yaml"), file.Document.Name) {
		return nil, config.Inputf("the experiment.yaml that simulate writes would replace %s; choose another folder with --out", file.Document.Name)
	}
	release, err := TakeFolder(o.Dir)
	if err != nil {
		return nil, err
	}
	defer release()
	s := &simulation{dir: o.Dir, truthFiles: []string{"truth.nc"}}
	if file.Output.CSV {
		s.truthFiles = append(s.truthFiles, "truth.csv")
	}
	if s.staging, err = makeStaging(o.Dir); err != nil {
		return nil, err
	}
	defer s.discard()
	setup, err := file.Simulate(ctx, o.Progress.Update, s.appendTruth)
	if err != nil {
		return nil, err
	}
	defer setup.Close()
	s.Warnings = setup.Warnings
	outputs, err := s.outputs(setup)
	if err != nil {
		return nil, err
	}
	s.Files, err = Publish(o.Dir, outputs)
	return &s.Simulation, err
}

func (s *simulation) discard() {
	for _, writer := range s.writers {
		writer.Discard()
	}
	_ = os.RemoveAll(s.staging) // nothing else refers to it
}

func (s *simulation) appendTruth(setup *experiment.Setup, frame int, state []float64) error {
	for _, name := range s.truthFiles[len(s.writers):] {
		writer, err := CreateStates(filepath.Join(s.staging, name), Header(setup))
		if err != nil {
			return err
		}
		s.writers = append(s.writers, writer)
	}
	times := setup.Truth.Times
	if frame%setup.Output.Every != 0 && frame != len(times)-1 {
		return nil
	}
	s.Times++
	for _, writer := range s.writers {
		if err := writer.Append(times[frame], state, nil); err != nil {
			return fmt.Errorf("writing the truth to %s: %w", s.dir, err)
		}
	}
	return nil
}

func (s *simulation) outputs(setup *experiment.Setup) ([]Output, error) {
	var outputs []Output
	for i, writer := range s.writers {
		outputs = append(outputs, Output{s.truthFiles[i], func(path string) error {
			if err := writer.Close(); err != nil {
				return err
			}
			return os.Rename(filepath.Join(s.staging, s.truthFiles[i]), path)
		}})
	}
	edits, copies, err := s.relocateFiles(setup.Document.Files)
	if err != nil {
		return nil, err
	}
	outputs = append(outputs, copies...)
	edits = append(edits, "twin=null", "truth={file: truth.nc}")
	if setup.Twin != nil { // a twin's span need not start or end with an observation
		first, last := setup.Truth.Span()
		edits = append(edits, "time.start="+setup.Clock.Date(first))
		if setup.Time.End == "" {
			edits = append(edits, "time.end="+setup.Clock.Date(last))
		}
	}
	for i, instrument := range setup.Instruments {
		if !instrument.Sampled {
			continue
		}
		name, key := "observations.csv", "observations."
		if setup.At.Key("observations").IsList() {
			name, key = fmt.Sprintf("observations-%d.csv", i), fmt.Sprintf("observations.%d.", i)
		}
		records := experiment.Records(instrument.Groups, setup.Clock)
		records.Sigmas = nil // the experiment file gives the noise
		s.Observations += len(records.Values)
		outputs = append(outputs, Output{name, func(path string) error { return dataset.WriteRecords(path, instrument.Layout, records) }})
		edits = append(edits, key+"file="+name)
		for _, sampling := range experiment.SamplingKeys() {
			edits = append(edits, key+sampling+"=null")
		}
	}
	doc := setup.Document.Clone()
	for _, edit := range edits {
		if err := doc.Set(edit); err != nil {
			return nil, err
		}
	}
	outputs = append(outputs, Output{"experiment.yaml", func(path string) error { return atomicfile.WriteBytes(path, []byte(doc.Text())) }})
	for _, input := range setup.Document.Files {
		if slices.ContainsFunc(outputs, func(o Output) bool { return isAmong(filepath.Join(s.dir, o.Name), input) }) {
			return nil, config.Inputf("simulate would replace its own input %s; choose another folder with --out", input)
		}
	}
	return outputs, nil
}

// relocateFiles returns the edits that keep an experiment's paths valid in the output folder, and copies of any embedded files.
func (s *simulation) relocateFiles(files []config.Path) (edits []string, copies []Output, err error) {
	dir, err := filepath.Abs(s.dir)
	if err != nil {
		return nil, nil, err
	}
	for _, file := range files {
		path := filepath.Base(file.String())
		if !file.IsEmbedded() {
			if path, err = filepath.Abs(file.String()); err != nil {
				return nil, nil, err
			}
			if relative, err := filepath.Rel(dir, path); err == nil && SameFile(filepath.Join(s.dir, relative), path) {
				path = relative
			}
		} else if !slices.ContainsFunc(copies, func(o Output) bool { return o.Name == path }) {
			copies = append(copies, Output{path, func(to string) error { return CopyFile(file, to) }})
		}
		edits = append(edits, file.Key()+"="+strconv.Quote(filepath.ToSlash(path)))
	}
	return edits, copies, nil
}

// CopyFile writes a copy of a file that an experiment names.
func CopyFile(file config.Path, to string) error {
	data, err := file.ReadFile()
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(to, data)
}
