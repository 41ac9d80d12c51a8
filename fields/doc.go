// Package fields describes what a model's state consists of.
//
// A state is one flat float64 vector. A [Layout] divides it into named fields,
// each stored in row-major order and each with axes of its own, so collocated
// grids, staggered and curvilinear grids, meshes and particles can share a state.
// A [State] adds time and batch axes, and a [Geometry] measures the distance between two
// variables, on a plane, a periodic domain or the sphere. A [Locator] finds the
// nodes round a point, and their weights.
package fields
