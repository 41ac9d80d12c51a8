// Package operators describes observations: their values, the operators that
// predict them from a state, and their noise.
//
// A [Group] holds what one instrument measured at one time, and [Observations]
// is a list of groups, so memory follows the number of values and not the size
// of the state. A [Sampler] draws observations from a known truth for twin
// experiments, and a [FirstGuess] turns observations into states to start from.
package operators
