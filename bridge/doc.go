// Package bridge imports JAX functions from StableHLO text.
//
// [Load] rebuilds a function from graph primitives, so that it is
// differentiated, batched and compiled like a native one, with no Python at run
// time. A [Function] serves as a model through [Function.Dynamics], as an
// observation operator through [Function.Operator], and as a decoder through
// [Function.Decoder].
//
// [Inspect] lists what stands in the way of an import, and [Check] verifies one
// against JAX's own results. The script python/reckon_export.py writes both the
// text and those results.
//
// Floats of either width run in the precision chosen at [graph.Compile].
// Integers and booleans are held in floats. See docs/jax.md for the ops and limits.
package bridge
