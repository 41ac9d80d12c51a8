package runner

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/program"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/fields/dataset/atomicfile"
)

// Header describes a file of states that an experiment writes.
func Header(setup *experiment.Setup) dataset.Header {
	return dataset.Header{Layout: setup.Layout, Clock: setup.Clock, Attributes: map[string]string{
		"title": setup.Heading(), "source": "reckon " + program.Version(), "experiment": setup.Settings(),
		"seed": strconv.FormatUint(setup.Seed, 10),
	}}
}

// CreateStates opens a NetCDF or CSV file of states, by the path's extension.
func CreateStates(path string, header dataset.Header) (*dataset.Writer, error) {
	if filepath.Ext(path) == ".csv" {
		return dataset.CreateCSV(path, header)
	}
	return dataset.CreateNetCDF(path, header)
}

// WriteJSON writes a value as indented JSON.
func WriteJSON(path string, value any) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	})
}

func (r *run) write(result *assimilation.Result, summary *Summary) ([]string, error) {
	r.Progress.Update(assimilation.Progress{Stage: "writing"})
	header := Header(r.setup)
	header.Std = r.tally.HasStd
	for _, name := range summary.parameters {
		header.Extras = append(header.Extras, dataset.Extra{Name: name, Values: result.Parameters[name]})
		if std := result.ParameterStd[name]; std != nil {
			header.Extras = append(header.Extras, dataset.Extra{Name: name + "_std", Values: std})
		}
	}
	states := func(kind byte) func(string) error {
		return func(path string) error { return r.writeStates(path, header, kind) }
	}
	keys, forecast := r.setup.Output, r.tally.Forecasts > 0
	var outputs []Output
	var unwanted []string
	offer := func(wanted bool, name string, write func(string) error) {
		if wanted {
			outputs = append(outputs, Output{name, write})
		} else {
			unwanted = append(unwanted, filepath.Join(r.Dir, name))
		}
	}
	offer(true, "analysis.nc", states(0))
	offer(keys.CSV, "analysis.csv", states(0))
	offer(forecast, "forecast.nc", states(isForecast))
	offer(forecast && keys.CSV, "forecast.csv", states(isForecast))
	offer(keys.Report, "report.html", func(path string) error { return r.writeReport(path, result, summary) })
	offer(true, "summary.json", func(path string) error { return WriteJSON(path, summary) })

	_, err := os.Stat(filepath.Join(r.Dir, "summary.json"))
	replacing := err == nil
	names, err := Publish(r.Dir, outputs)
	if err != nil {
		return nil, err
	}
	// What is left of the result that was replaced would pass for part of this one.
	for _, path := range unwanted {
		isInput := func(input config.Path) bool { return isAmong(path, input) }
		if replacing && !slices.ContainsFunc(r.setup.Document.Files, isInput) {
			_ = os.Remove(path) // usually there is none
		}
	}
	r.claimed = true
	return names, nil
}

// isAmong reports whether a path is one of the files that an input names.
func isAmong(path string, input config.Path) bool {
	return slices.ContainsFunc(input.Matches(), func(match string) bool { return SameFile(path, match) })
}

// writeStates writes the analysis, or the forecast if kind is isForecast.
func (r *run) writeStates(path string, header dataset.Header, kind byte) error {
	writer, err := CreateStates(path, header)
	if err != nil {
		return err
	}
	defer writer.Discard()
	err = r.spool.replay(forOutput, func(f frame) error {
		if f.flags&isForecast != kind {
			return nil
		}
		return writer.Append(f.time, f.mean, f.std)
	})
	if err != nil {
		return err
	}
	return writer.Close()
}
