// Package assimilation estimates the states of a model from observations.
//
// A [Problem] holds the model, the observations and what is known of their
// errors. Any [Method] runs it and returns a [Result], so two methods are
// compared by changing one word:
//
//	result, err := assimilation.Weak4DVar{}.Run(ctx, problem)
//
// The cost J carries the factor ½ and no normalising constants, and every sigma
// is a standard deviation. An error that matches [ErrInput] is a fault in the
// problem or the settings; any other is a computation that failed.
package assimilation
