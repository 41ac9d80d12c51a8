package experiment

import (
	"cmp"
	"fmt"
	"reflect"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/simulators"
)

// With returns a copy that has a Go program's problem and method. It shares the truth, and needs no closing.
func (s *Setup) With(problem assimilation.Problem, method assimilation.Method) (*Setup, error) {
	switch name := s.Document.Name; {
	case registry.IsNil(method):
		return nil, config.Inputf("%s: Method is nil; keep the one that was loaded, or set another", name)
	case registry.IsNil(problem.Dynamics) || problem.Dynamics.Layout() == nil || !problem.Dynamics.Layout().Equal(s.Layout):
		return nil, config.Inputf("%s: Problem.Dynamics must keep the fields %v and their shapes, which the data were read for; "+
			"register any other model, and name it in the experiment", name, s.Layout.Names())
	case len(problem.Times) == 0:
		return nil, config.Inputf("%s: Problem.Times is empty; keep the times that were loaded, or set others", name)
	}
	changed, file := *s, *s.File
	changed.File, changed.Problem, changed.Solver, changed.fromGo = &file, problem, method, true
	if reflect.TypeOf(method) != reflect.TypeOf(s.Solver) {
		file.Method.Name = fmt.Sprintf("%T", method)
	}
	if model := problem.Dynamics; !same(model, s.Problem.Dynamics) {
		file.Model.Name = cmp.Or(simulators.TraitsOf(model).Name, fmt.Sprintf("%T", model))
	}
	if s.Truth != nil {
		s.Truth.axis = problem.Times
	}
	return &changed, nil
}

// same is == where that does not panic, and otherwise compares the types.
func same(a, b any) bool {
	return reflect.TypeOf(a) == reflect.TypeOf(b) && (!reflect.ValueOf(a).Comparable() || a == b)
}

// Settings is the experiment as YAML, for the record that the results keep of it.
func (s *Setup) Settings() string {
	if s.fromGo {
		return "# Run from Go, which may have changed the problem and the method.\n" + s.Document.Text()
	}
	return s.Document.Text()
}
