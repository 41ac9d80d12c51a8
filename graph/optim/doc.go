// Package optim minimises differentiable functions of a flat vector.
//
// [LBFGS] suits smooth costs and needs no tuning. [Adam] and [SGD] take a fixed
// number of steps at a rate given by a [Schedule]. All three back off from a
// point at which the cost overflows, and can be stopped and resumed with the
// same result, bit for bit. Implement [Optimizer] to supply another.
package optim
