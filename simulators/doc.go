// Package simulators defines dynamical models, runs them, and supplies the
// built-in physical systems.
//
// A model is a [Dynamics]: a layout of named fields and one time step, written
// as a graph. It never mentions a batch axis and needs no adjoint. The short
// ways to write one are [FromTendency], [FromStep] and [Model]. [Traits] adds
// parameters, forcing, noise and a start state.
//
// [Rollout] and [Trajectory] run a model, and [Check] tests its derivatives and
// its batched form.
//
// To write an assimilation method, trace a step with [Apply]. [Validate],
// [Substeps], [SameTime], [ForcingFor], [ParameterLayout], [ProjectIncrement],
// [UsesTime], [StartWarning] and [CheckFinite] let it treat a model as the
// built-in methods do.
//
// Each built-in system is a struct of settings, such as [Lorenz96] or [QG],
// whose zero value works and whose Model method builds it.
package simulators
