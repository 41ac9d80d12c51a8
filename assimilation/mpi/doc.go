// Package mpi spreads ensemble methods over the processes that mpirun starts.
//
// Every process builds the same Problem and runs the same method under the
// context from [Start]. Each forecasts some of the members and analyses some of
// the variables, and each gets the same Result, without its Ensemble. Only
// rank 0 needs Problem.Truth, Hooks.Stream and Restart.Save; to resume, every
// rank needs Restart.From, and their number may have changed.
//
// Running on several processes needs cgo, an MPI library and the build tag mpi.
// Without a launcher, the same program runs as one process in any build.
package mpi
