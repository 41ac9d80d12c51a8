//go:build !mpi || !cgo

package mpi

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestABuildWithoutMPIRefusesToBeOneOfSeveral(t *testing.T) {
	t.Setenv("OMPI_COMM_WORLD_SIZE", "4")
	_, _, err := Start(t.Context())
	assert.ErrorContains(t, err, "-tags mpi")
}
