// Package isa chooses the instruction set that the cpu back end's kernels use.
package isa

import (
	"fmt"
	"os"
	"runtime"

	"golang.org/x/sys/cpu"
)

// Set is a family of kernels. A processor that runs one also runs the lower ones.
type Set int

// The kernel sets, slowest first.
const (
	Portable Set = iota
	AVX2
	AVX512
)

// Variable is the environment variable that forces a kernel set.
const Variable = "RECKON_KERNELS"

func (s Set) String() string { return [...]string{"portable", "avx2", "avx512"}[s] }

// Supported lists the sets that this processor runs, slowest first.
func Supported() []Set {
	x := &cpu.X86
	switch {
	case runtime.GOARCH != "amd64" || !x.HasAVX2 || !x.HasFMA:
		return []Set{Portable}
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL && x.HasAVX512BW:
		return []Set{Portable, AVX2, AVX512}
	}
	return []Set{Portable, AVX2}
}

// Chosen returns the set that Variable names, or else the fastest one.
// With an error it returns the fastest one too.
func Chosen() (Set, error) {
	sets := Supported()
	best := sets[len(sets)-1]
	name := os.Getenv(Variable)
	if name == "" {
		return best, nil
	}
	for _, s := range sets {
		if s.String() == name {
			return s, nil
		}
	}
	return best, fmt.Errorf("%s=%q is not a kernel set of this processor: unset it, or use one of %v", Variable, name, sets)
}
