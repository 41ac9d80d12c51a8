//go:build !cuda

// Package stock reads graphs that users build from Gorgonia's own ops, and runs
// on the tape machine the ops that have no counterpart among the primitives.
//
// Gorgonia keeps its ops and its tables of nodes unexported, so this package
// reads them by reflection. It is written for Gorgonia v0.9.18, and reports an
// error if a field that it needs has gone.
package stock
