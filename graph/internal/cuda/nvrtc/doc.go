// Package nvrtc compiles CUDA C with NVIDIA's run-time compiler, and keeps the results on disk.
// It opens the library when asked to, so a binary starts without it.
package nvrtc
