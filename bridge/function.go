package bridge

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/reckon-da/reckon/bridge/internal/lower"
	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// Function is an imported function of arrays. It is safe for concurrent use.
type Function struct {
	source
	inputs, outputs []graph.Value
	inexact         graph.Value // see lower.Call
}

// Load imports the main function of a file of StableHLO text. Its error names
// the line of, and the remedy for, everything that cannot be imported.
func Load(path string) (*Function, error) {
	text, err := readText(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, text)
}

// Parse is Load for text in memory. The name stands for it in messages.
func Parse(name string, text []byte) (*Function, error) {
	s, err := parseSource(name, text)
	if err != nil {
		return nil, err
	}
	if problems := s.problems(); len(problems) > 0 {
		return nil, errors.Join(problems...)
	}
	return s.lower()
}

// Call applies the function to one value for each of its Arguments, and returns
// one for each of its Results. A mistake poisons the results.
func (f *Function) Call(arguments ...graph.Value) []graph.Value {
	poisoned := func(format string, a ...any) []graph.Value {
		return slices.Repeat([]graph.Value{graph.Errorf("%s: %s", f.name, fmt.Sprintf(format, a...))}, len(f.outputs))
	}
	if len(arguments) != len(f.inputs) {
		return poisoned("it takes %d arguments, not %d", len(f.inputs), len(arguments))
	}
	for i, v := range arguments {
		if want := f.inputs[i].Shape(); v.Err() == nil && !slices.Equal(v.Shape(), want) {
			return poisoned("argument %s must have shape %v, not %v", f.Arguments()[i].Name, want, v.Shape())
		}
	}
	return graph.Substitute(f.outputs, f.inputs, arguments)
}

// source is a parsed file and its entry point.
type source struct {
	name   string
	module *mlir.Module
	main   *mlir.Function
}

// readText reads a file, but no more of it than it takes to find it too large.
func readText(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > mlir.MaxBytes {
		return nil, located(path, mlir.ErrTooLarge)
	}
	return io.ReadAll(io.LimitReader(file, mlir.MaxBytes+1))
}

// asUTF8 honours a byte order mark, such as PowerShell writes before redirected output.
func asUTF8(text []byte) []byte {
	if decoded, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), text); err == nil {
		return decoded
	}
	return text
}

func loadSource(path string) (source, error) {
	text, err := readText(path)
	if err != nil {
		return source{}, err
	}
	return parseSource(path, text)
}

// parseSource takes @main as the entry point, or else the only public function.
func parseSource(name string, text []byte) (source, error) {
	module, err := mlir.Parse(string(asUTF8(text)))
	if err != nil {
		return source{}, located(name, err)
	}
	main := module.Function("main")
	public := slices.DeleteFunc(slices.Clone(module.Functions), func(f *mlir.Function) bool { return !f.Public })
	if main == nil && len(public) == 1 {
		main = public[0]
	}
	if main == nil || main.Body == nil {
		return source{}, fmt.Errorf("%s:1: there is no function @main: the file is truncated or is not an export; save the whole module", name)
	}
	return source{name, module, main}, nil
}

// located puts the file's name and line before a fault of its text.
func located(name string, err error) error {
	var fault *mlir.Error
	switch {
	case !errors.As(err, &fault):
		return fmt.Errorf("%s: %w", name, err)
	case fault.Line == 0:
		return fmt.Errorf("%s: %s", name, fault.Message)
	}
	return fmt.Errorf("%s:%d: %s", name, fault.Line, fault.Message)
}

func (s source) locateAll(faults []*mlir.Error) []error {
	var errs []error
	for _, fault := range faults {
		errs = append(errs, located(s.name, fault))
	}
	return errs
}

func (s source) problems() []error { return s.locateAll(lower.Problems(s.module, s.main)) }

func (s source) lower() (*Function, error) {
	f := &Function{source: s}
	for _, a := range f.Arguments() {
		f.inputs = append(f.inputs, graph.Input(a.Name, a.Shape...))
	}
	var err error
	if f.outputs, f.inexact, err = lower.Call(s.module, s.main, f.inputs); err != nil {
		return nil, located(s.name, err)
	}
	return f, nil
}
