// Package lower rebuilds a parsed StableHLO function from graph primitives.
//
// The graph has one element type, so integers and booleans are held in floats
// and a complex tensor is a pair of planes. Every discrete tensor carries bounds
// on its values. They resolve loop counters and indices at import time, and show
// where arithmetic may wrap around or outgrow a float.
//
// Calls are inlined and loops are unrolled. Functions here report a fault by
// panicking with an *mlir.Error, which the exported ones recover.
package lower
