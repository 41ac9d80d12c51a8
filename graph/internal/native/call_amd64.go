package native

import "unsafe"

//go:noescape
func call(code uintptr, table *unsafe.Pointer, frame unsafe.Pointer, task int)
