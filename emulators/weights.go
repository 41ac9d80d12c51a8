package emulators

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/reckon-da/reckon/emulators/internal/safetensors"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/atomicfile"
)

const (
	weightsFormat = "reckon-weights"
	formatVersion = "1"
)

// Tensor is a row-major array.
type Tensor struct {
	Shape []int
	Data  []float64
}

// Weights is all that a weights file holds.
type Weights struct {
	// Architecture names the network, and Settings are its sizes as JSON.
	Architecture string
	Settings     json.RawMessage
	// Layout is that of the training data.
	Layout *fields.Layout
	// TimeStep is the time between frames, or zero for a network that sees one frame at a time.
	TimeStep float64
	// Tensors are the parameters. Those named "state.*" hold the standardisation, and are not trained.
	Tensors map[string]Tensor
}

// LoadWeights reads a file that [Weights.Save] wrote.
func LoadWeights(path string) (*Weights, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	w, err := ParseWeights(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return w, nil
}

// ParseWeights is [LoadWeights] for the content of a file.
func ParseWeights(data []byte) (*Weights, error) {
	f, err := decodeFile(data, weightsFormat)
	if err != nil {
		return nil, err
	}
	w := &Weights{Architecture: f.Metadata["architecture"], Settings: []byte(f.Metadata["settings"]), Tensors: map[string]Tensor{}}
	if w.TimeStep, err = strconv.ParseFloat(f.Metadata["time_step"], 64); err != nil || !finite(w.TimeStep) || w.TimeStep < 0 {
		return nil, fmt.Errorf("the metadata give a time step of %q", f.Metadata["time_step"])
	}
	if w.Layout, err = parseLayout(f.Metadata["layout"]); err != nil {
		return nil, fmt.Errorf("the layout in the metadata is damaged: %w", err)
	}
	for name, t := range f.Tensors {
		w.Tensors[name] = Tensor(t)
	}
	return w, w.check()
}

// Save writes a safetensors file, atomically.
func (w *Weights) Save(path string) error {
	if err := w.check(); err != nil {
		return err
	}
	layout, err := formatLayout(w.Layout)
	if err != nil {
		return err
	}
	f := safetensors.File{Tensors: map[string]safetensors.Tensor{}, Metadata: map[string]string{
		"architecture": w.Architecture,
		"settings":     string(w.Settings),
		"layout":       layout,
		"time_step":    strconv.FormatFloat(w.TimeStep, 'g', -1, 64),
	}}
	for name, t := range w.Tensors {
		f.Tensors[name] = safetensors.Tensor(t)
	}
	return writeFile(path, weightsFormat, f)
}

func (w *Weights) check() error {
	if w == nil || w.Layout == nil {
		return errors.New("the weights have no layout")
	}
	for _, name := range slices.Sorted(maps.Keys(w.Tensors)) {
		t := w.Tensors[name]
		if len(t.Data) != product(t.Shape) {
			return fmt.Errorf("tensor %q has %d values, but its shape is %v", name, len(t.Data), t.Shape)
		}
		if i := slices.IndexFunc(t.Data, notFinite); i >= 0 {
			return fmt.Errorf("tensor %q holds %g at index %d; train the network again", name, t.Data[i], i)
		}
	}
	return nil
}

func writeFile(path, format string, f safetensors.File) error {
	f.Metadata["format"], f.Metadata["format_version"] = format, formatVersion
	data, err := f.Encode()
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, data)
}

func decodeFile(data []byte, format string) (safetensors.File, error) {
	f, err := safetensors.Decode(data)
	switch {
	case err != nil:
		return f, fmt.Errorf("%w; copy it again, or train again", err)
	case f.Metadata["format"] != format:
		return f, fmt.Errorf("its metadata give the format as %q, not %q; use a file that Reckon's training wrote", f.Metadata["format"], format)
	case f.Metadata["format_version"] != formatVersion:
		return f, fmt.Errorf("its format version is %q, but this Reckon reads version %s; upgrade Reckon", f.Metadata["format_version"], formatVersion)
	}
	return f, nil
}

// storedField and storedAxis fix the JSON of a layout, whatever package fields comes to add.
type storedField struct {
	Name      string       `json:"name"`
	Units     string       `json:"units,omitempty"`
	Axes      []storedAxis `json:"axes,omitempty"`
	Positions []storedAxis `json:"positions,omitempty"`
}

type storedAxis struct {
	Name      string    `json:"name"`
	Size      int       `json:"size"`
	Values    []float64 `json:"values,omitempty"`
	Period    float64   `json:"period,omitempty"`
	Units     string    `json:"units,omitempty"`
	Direction string    `json:"direction,omitempty"`
}

func formatLayout(l *fields.Layout) (string, error) {
	axis := func(a fields.Axis) storedAxis {
		return storedAxis{a.Name, a.Size, a.Values, a.Period, a.Units, a.Direction}
	}
	text, err := json.Marshal(convert(l.Fields(), func(f fields.Field) storedField {
		if f.Curvilinear { // a network goes by index, and the format has positions for a mesh alone
			f.Positions = nil
		}
		return storedField{f.Name, f.Units, convert(f.Axes, axis), convert(f.Positions, axis)}
	}))
	return string(text), err
}

func parseLayout(text string) (*fields.Layout, error) {
	var stored []storedField
	if err := json.Unmarshal([]byte(text), &stored); err != nil {
		return nil, err
	}
	axis := func(a storedAxis) fields.Axis {
		return fields.Axis{Name: a.Name, Size: a.Size, Values: a.Values, Period: a.Period, Units: a.Units, Direction: a.Direction}
	}
	return fields.NewLayout(convert(stored, func(f storedField) fields.Field {
		return fields.Field{Name: f.Name, Units: f.Units, Axes: convert(f.Axes, axis), Positions: convert(f.Positions, axis)}
	})...)
}

func convert[A, B any](from []A, f func(A) B) []B {
	to := slices.Grow([]B(nil), len(from))
	for _, a := range from {
		to = append(to, f(a))
	}
	return to
}

func product(shape []int) int {
	n := 1
	for _, size := range shape {
		n *= size
	}
	return n
}

func finite(v float64) bool    { return math.Abs(v) <= math.MaxFloat64 }
func notFinite(v float64) bool { return !finite(v) }
