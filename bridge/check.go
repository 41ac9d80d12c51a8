package bridge

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/bridge/internal/lower"
	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// CheckOptions sets up Check. The zero value works.
type CheckOptions struct {
	// Samples is the file that the export helper wrote. The default for
	// step.mlir is step.samples.json.
	Samples string
}

// CheckReport is the outcome of Check.
type CheckReport struct {
	// Compared is the number of arrays that were compared.
	Compared int
	// Differences has the error of each result and gradient, if samples were used.
	Differences []Difference
	// Wrong describes each comparison that failed.
	Wrong []error
}

// Difference is how far an array is from JAX's: the largest error, relative to the largest element.
type Difference struct {
	Name             string
	Error, Tolerance float64
}

// Check verifies the import of a file. A main function with arguments is
// compared, in value and vector-Jacobian product, with the export helper's
// samples. One without is run, and its check.expect_* calls are judged.
//
// The error is for a file that cannot be run. Wrong values are in the report.
func Check(path string, o CheckOptions) (CheckReport, error) {
	s, err := loadSource(path)
	if err != nil {
		return CheckReport{}, err
	}
	if problems := s.problems(); len(problems) > 0 {
		return CheckReport{}, errors.Join(problems...)
	}
	if len(s.main.Body.Arguments) == 0 && o.Samples == "" {
		checks, wrong, err := lower.Check(s.module, s.main)
		if err != nil {
			return CheckReport{}, located(path, err)
		}
		return CheckReport{Compared: checks, Wrong: s.locateAll(wrong)}, nil
	}
	f, err := s.lower()
	if err != nil {
		return CheckReport{}, err
	}
	samples, err := f.readSamples(cmp.Or(o.Samples, strings.TrimSuffix(path, filepath.Ext(path))+".samples.json"))
	if err != nil {
		return CheckReport{}, err
	}
	return f.verify(samples)
}

const samplesVersion = 1

// samples is one evaluation by JAX. Gradients is empty if JAX could not differentiate the function.
type samples struct {
	Arguments, Results, Cotangents, Gradients [][]float64
}

func (f *Function) readSamples(path string) (samples, error) {
	const remedy = "export the function with bridge/python/reckon_export.py, which writes it"
	text, err := readText(path)
	if errors.Is(err, fs.ErrNotExist) {
		return samples{}, fmt.Errorf("%s:%d: @%s has arguments, so checking it needs the samples file %s: %s", f.name, f.main.Line, mlir.Clip(f.main.Name), path, remedy)
	} else if err != nil {
		return samples{}, err
	}
	// Each array is little-endian float64 in base64, which holds NaN and Inf too.
	var file struct {
		Version                                   int
		Arguments, Results, Cotangents, Gradients [][]byte
	}
	if err := json.Unmarshal(asUTF8(text), &file); err != nil && file.Version <= samplesVersion {
		return samples{}, fmt.Errorf("%s is not a samples file (%w): %s", path, err, remedy)
	}
	if file.Version != samplesVersion {
		return samples{}, fmt.Errorf("%s has version %d, and this Reckon reads version %d: %s", path, file.Version, samplesVersion, remedy)
	}
	fits := true
	decode := func(arrays [][]byte, like []graph.Value) [][]float64 {
		fits = fits && slices.EqualFunc(arrays, like, func(data []byte, v graph.Value) bool { return len(data) == 8*v.Size() })
		out := make([][]float64, len(arrays))
		for i, data := range arrays {
			for ; len(data) >= 8; data = data[8:] {
				out[i] = append(out[i], math.Float64frombits(binary.LittleEndian.Uint64(data)))
			}
		}
		return out
	}
	s := samples{Arguments: decode(file.Arguments, f.inputs), Results: decode(file.Results, f.outputs)}
	if len(file.Gradients) > 0 {
		s.Cotangents, s.Gradients = decode(file.Cotangents, f.outputs), decode(file.Gradients, f.inputs)
	}
	if !fits {
		return samples{}, fmt.Errorf("the arrays in %s do not fit the arguments and results of %s: %s", path, f.name, remedy)
	}
	return s, nil
}

func (f *Function) verify(s samples) (CheckReport, error) {
	var names []string
	for _, a := range f.Results() {
		names = append(names, "value of "+a.Name)
	}
	inputs, outputs := f.inputs, f.outputs
	if len(s.Gradients) > 0 {
		var cotangents []graph.Value
		for _, v := range f.outputs {
			cotangents = append(cotangents, graph.Input("cotangent", v.Shape()...))
		}
		for _, a := range f.Arguments() {
			names = append(names, "gradient for "+a.Name)
		}
		inputs, outputs = slices.Concat(inputs, cotangents), slices.Concat(outputs, graph.VJP(outputs, cotangents, inputs))
	}
	got, err := lower.Evaluate(inputs, slices.Concat(s.Arguments, s.Cotangents), slices.Concat(outputs, []graph.Value{f.inexact}))
	if err != nil {
		return CheckReport{}, located(f.name, err)
	}
	if got[len(outputs)][0] != 0 {
		return CheckReport{}, fmt.Errorf("%s:%d: the samples lead to 64-bit integers that a float64 cannot hold: keep integers below 2^53, or use int32", f.name, f.main.Line)
	}
	v, tolerance := CheckReport{Compared: len(outputs)}, lower.Tolerance(f.floatBits())
	for i, want := range slices.Concat(s.Results, s.Gradients) {
		d := Difference{Name: names[i], Error: relativeError(got[i], want), Tolerance: tolerance}
		if i < len(f.outputs) && f.main.Results[i].Discrete() {
			d.Tolerance = 0
		}
		if v.Differences = append(v.Differences, d); d.Error <= d.Tolerance {
			continue
		}
		cause := "export it again if the samples are stale"
		if i >= len(f.outputs) {
			cause = "StableHLO does not record stop_gradient, custom_jvp or custom_vjp, and a sample on a kink has no one gradient"
		}
		v.Wrong = append(v.Wrong, fmt.Errorf("%s: the %s differs from JAX's by a relative %.2g, above %g: %s", f.name, d.Name, d.Error, d.Tolerance, cause))
	}
	return v, nil
}

// floatBits is the width of the narrowest floats that JAX computed with.
func (s source) floatBits() int {
	bits := 64
	for _, f := range lower.Reachable(s.module, s.main) {
		f.Body.Walk(func(op *mlir.Op) {
			for _, v := range op.Results {
				if !v.Type.Discrete() {
					bits = min(bits, v.Type.Bits)
				}
			}
		})
	}
	return bits
}

// relativeError is infinite if the two differ in where they are not finite.
func relativeError(got, want []float64) float64 {
	var worst, scale float64
	for i, w := range want {
		if math.Abs(w) < math.Inf(1) {
			scale = max(scale, math.Abs(w))
		}
		if got[i] != w && !(math.IsNaN(got[i]) && math.IsNaN(w)) {
			worst = max(worst, math.Abs(got[i]-w))
		}
	}
	switch {
	case math.IsNaN(worst):
		return math.Inf(1)
	case scale == 0:
		return worst
	}
	return worst / scale
}
