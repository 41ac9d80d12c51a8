package experiment

import (
	"reflect"

	"github.com/reckon-da/reckon/assimilation"
)

// SolverUsesHooks reports whether the method can be trusted to stream its estimates and to restart. A user's must
// say so: one that passed the hooks to another method unawares would have that method's estimates written as its own.
func (s *Setup) SolverUsesHooks() bool {
	t := reflect.TypeOf(s.Solver)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	_, saysSo := s.Solver.(interface{ UsesHooks() })
	return saysSo || t.PkgPath() == reflect.TypeFor[assimilation.Problem]().PkgPath()
}
