package bridge

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/bridge/internal/lower"
	"github.com/reckon-da/reckon/bridge/internal/mlir"
)

// Array describes an argument or a result.
type Array struct {
	// Name is that of the Python argument, or the key in its pytree. Where the
	// text has none it is arg0, arg1, ... or result0, result1, ...
	Name string
	// Type is as written, such as tensor<1x400xf64>.
	Type string
	// Shape is that of the graph value. A complex array has one more axis, of
	// length 2, for its real and imaginary parts.
	Shape []int

	named bool // by the text
}

// Arguments describes the function's arguments, in order.
func (f *Function) Arguments() []Array { return f.arguments() }

// Results describes the function's results, in order.
func (f *Function) Results() []Array { return f.results() }

func (s source) arguments() []Array {
	var types []mlir.Type
	var paths []string
	for _, v := range s.main.Body.Arguments {
		types, paths = append(types, v.Type), append(paths, v.Name)
	}
	return describe("arg", types, paths)
}

func (s source) results() []Array {
	paths := make([]string, len(s.main.ResultNames))
	for i, path := range s.main.ResultNames {
		paths[i] = strings.TrimPrefix(path, "result")
	}
	return describe("result", s.main.Results, paths)
}

var pathStep = regexp.MustCompile(`[\pL\pN_]+`)

// describe names each array by the end of its path, such as u for state['u'], or by more of it if that is ambiguous.
func describe(prefix string, types []mlir.Type, paths []string) []Array {
	short, full := make([]string, len(paths)), make([]string, len(paths))
	uses := map[string]int{}
	for i, path := range paths {
		steps := pathStep.FindAllString(path, -1)
		for j, step := range slices.Backward(steps) {
			if step[0] > '9' { // a name, not the position in a tuple
				short[i], full[i] = strings.Join(steps[j:], "_"), strings.Join(steps, "_")
				break
			}
		}
		uses[short[i]]++
	}
	arrays := make([]Array, len(types))
	for i, t := range types {
		a := Array{Name: short[i], Type: t.Text, Shape: lower.Shape(t), named: short[i] != ""}
		if !a.named {
			a.Name = fmt.Sprint(prefix, i)
		} else if uses[a.Name] > 1 {
			a.Name = full[i]
		}
		arrays[i] = a
	}
	return arrays
}

func (a Array) size() int { return mlir.Type{Shape: a.Shape}.Size() }

func namesOf(arrays []Array) []string {
	names := make([]string, len(arrays))
	for i, a := range arrays {
		names[i] = a.Name
	}
	return names
}

// Description is what Inspect finds in a file.
type Description struct {
	Arguments, Results []Array
	// Ops counts the ops in the text of the main function and of those that it calls.
	Ops map[string]int
	// Problems lists all that stands in the way of an import, each with its line and remedy.
	Problems []error
}

// Inspect describes a file, whether or not it can be imported. Its error is for one that cannot be parsed.
func Inspect(path string) (Description, error) {
	s, err := loadSource(path)
	if err != nil {
		return Description{}, err
	}
	summary := Description{Arguments: s.arguments(), Results: s.results(), Ops: map[string]int{}, Problems: s.problems()}
	for _, f := range lower.Reachable(s.module, s.main) {
		f.Body.Walk(func(op *mlir.Op) {
			if !op.IsReturn() {
				summary.Ops[mlir.Clip(op.Name)]++
			}
		})
	}
	if len(summary.Problems) == 0 {
		if _, err := s.lower(); err != nil {
			summary.Problems = []error{err}
		}
	}
	return summary, nil
}
