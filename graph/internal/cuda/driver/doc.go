// Package driver runs kernels on the first CUDA device, through gorgonia.org/cu.
//
// Package cu links the driver library, and ends the process at start-up if there is no device. So this
// package defines the driver's functions itself, in forward.c, and they lead to the library once Open has
// loaded it. Until then a binary needs no driver, and does not touch the GPU.
package driver
