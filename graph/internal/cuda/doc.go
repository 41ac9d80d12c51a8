// Package cuda runs plans on an NVIDIA GPU. Package emit writes the kernels, nvrtc compiles them, and
// driver launches them. Without the build tag reckoncuda or cuda, every function here returns an error.
package cuda
