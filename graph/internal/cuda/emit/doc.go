// Package emit turns a plan into CUDA C and a list of launches. It needs neither cgo nor a GPU.
//
// Extents and strides are constants in the source. No kernel uses an atomic operation, and the
// division of work depends on shapes alone, so every sum is taken in a fixed order.
package emit
