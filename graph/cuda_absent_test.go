//go:build !(linux && (cuda || reckoncuda) && cgo)

package graph

import (
	"strings"
	"testing"
)

func TestCUDAWithoutTheTagIsAnError(t *testing.T) {
	x := Input("x")
	_, compiling := Compile([]Value{x}, []Value{x.Neg()}, Options{Backend: CUDA})
	_, allocating := NewDeviceArray(1)
	for _, err := range []error{compiling, allocating} {
		if err == nil || !strings.Contains(err.Error(), "build with -tags reckoncuda") {
			t.Errorf("got %v", err)
		}
	}
}
