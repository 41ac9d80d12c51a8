// Package fft computes batched Fourier and sine transforms of any length.
//
// Each vector lane carries a transform of its own: adjacent columns as they lie in
// memory, or lines after a transposition. A lone line is folded into a matrix, whose
// columns and rows then fill the lanes. Lengths whose prime factors are at most 7 are
// fast; the others use Bluestein's algorithm.
//
// No transform is normalised. A plan owns its scratch memory, so it serves one
// goroutine at a time. Run does not allocate, leaves its source alone and gives the
// same bits on any number of threads. Source and destination must not overlap.
package fft
