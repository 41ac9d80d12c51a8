//go:build !(linux && (cuda || reckoncuda) && cgo)

package graph

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCUDAWithoutTheTagIsAnError(t *testing.T) {
	x := Input("x")
	_, compiling := Compile([]Value{x}, []Value{x.Neg()}, Options{Backend: CUDA})
	_, allocating := NewDeviceArray(1)
	assert.ErrorContains(t, compiling, "build with -tags reckoncuda")
	assert.ErrorContains(t, allocating, "build with -tags reckoncuda")
}
