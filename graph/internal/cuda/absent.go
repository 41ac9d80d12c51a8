//go:build !(linux && (cuda || reckoncuda) && cgo)

package cuda

import (
	"errors"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

var errAbsent = errors.New("this build has no CUDA back end; build with -tags reckoncuda, on Linux and with cgo, or use the cpu back end")

// Prepare refuses.
func Prepare[T float32 | float64](ir.Function) (func() ir.Runner[T], error) { return nil, errAbsent }

// NewArray refuses.
func NewArray(int) (Array, error) { return nil, errAbsent }
