//go:build !mpi || !cgo

package mpi

import "errors"

func join() (*World, error) {
	return nil, errors.New("this program was started as one of several MPI processes, but built without MPI; build it with cgo and -tags mpi")
}
