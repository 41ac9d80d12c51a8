// Package prob provides error distributions and covariances.
//
// A [Distribution] gives variational methods a cost and ensemble methods their
// samples; any type with those two methods works wherever the ones here do.
// A [Covariance] is held as a square root, a linear map from a control vector
// of independent unit normals, so that no state × state matrix is needed.
//
// Every sigma is a standard deviation, and costs omit normalising constants.
package prob
