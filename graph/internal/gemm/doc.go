// Package gemm multiplies batches of strided matrices in float32 and float64.
//
// The tile kernels broadcast single elements of A, so A may have any strides, and they read rows of B
// in place. An operand is copied only when its layout or the cache demands it.
package gemm

//go:generate go run generate.go -out kernels_amd64.s
