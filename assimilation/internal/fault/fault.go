// Package fault tells the errors that are the user's to mend from computations that failed.
package fault

import (
	"errors"
	"fmt"
)

// ErrInput is matched by every fault in a problem or in a method's settings.
var ErrInput = errors.New("bad input")

// ErrOtherRestart refuses a restart that is whole, but not this run's.
var ErrOtherRestart = Inputf("the restart belongs to another problem, method or settings; restore them, or run from the start")

type input struct{ error }

func (e input) Is(target error) bool { return target == ErrInput }
func (e input) Unwrap() error        { return e.error }

// Input marks an error as matching ErrInput.
func Input(err error) error { return input{err} }

// Inputf formats an error that matches ErrInput.
func Inputf(format string, a ...any) error { return input{fmt.Errorf(format, a...)} }
