// Package mlir parses StableHLO programs from MLIR text, in the pretty and the
// generic form.
//
// It knows the syntax only. An op or a type that Reckon cannot run still
// parses, so that a caller can report all of them at once.
package mlir
