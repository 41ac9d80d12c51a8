package graph

import (
	"errors"

	"github.com/reckon-da/reckon/graph/internal/cpu"
	"github.com/reckon-da/reckon/graph/internal/ir"
)

func prepareCUDA[T cpu.Float](ir.Function) (func() ir.Runner[T], error) {
	return nil, errors.New("this build has no CUDA back end; build with -tags cuda, or use the cpu back end")
}
