// Package latent learns low-dimensional spaces of states, in which to assimilate.
//
// [EOF] and [VAE.Train] return a [Space]. Set it, or any differentiable [Function], as the Decoder of an
// assimilation problem, with [Prior] as the background or with none.
package latent
