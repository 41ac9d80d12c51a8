//go:build !amd64

package native

import "unsafe"

func call(uintptr, *unsafe.Pointer, unsafe.Pointer, int) {
	panic("native: package isa offers only portable kernels on this architecture")
}
