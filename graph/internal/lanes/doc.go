// Package lanes holds the vector kernels behind the fft and tridiag packages.
//
// The kernels work on rows of Width numbers, and as a rule each lane of a row
// belongs to a problem of its own. There are no masks: a caller covers a
// ragged edge with a last block that overlaps the one before, and takes a narrower
// set when it has fewer problems than lanes. The portable set has one lane and so
// always fits. Strides are in bytes, and nothing is checked.
package lanes

//go:generate go run -tags generate ./gen -out kernels_amd64.s -pkg lanes
