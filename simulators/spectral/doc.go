// Package spectral holds pseudo-spectral models on periodic domains: Kuramoto-Sivashinsky
// in one and two dimensions, Korteweg-de Vries and Kolmogorov flow.
//
// Each is an [Equation], u' = Lu + N(u), written on the Fourier modes of a [Grid]. An
// [Integrator] treats the stiff linear part exactly and the rest explicitly. The same
// three pieces serve for an equation of your own.
package spectral
