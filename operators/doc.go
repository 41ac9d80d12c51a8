// Package operators describes observations: their values, the operators that
// predict them from a state, and their noise.
//
// A [Group] holds what one instrument measured at one time, and [Observations]
// is a list of groups, so memory follows the number of values and not the size
// of the state. [Sample] draws observations from a known truth for twin
// experiments, package recorded takes them from a file, and a [FirstGuess] turns
// them into states to start from.
//
// [Observations.Clean] and the methods of Group serve those who write an
// assimilation method.
package operators
