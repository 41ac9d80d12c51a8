// Package tridiag solves batches of tridiagonal systems by the Thomas algorithm, without pivoting.
//
// The systems lie along the middle axis of contiguous arrays of shape [outer, n, inner],
// and each vector lane carries one of them. The values lower[0] and upper[n-1] of a system
// never affect its solution. Run does not allocate, leaves its inputs alone and gives the
// same bits on any number of threads. The solution must not overlap an input.
package tridiag
