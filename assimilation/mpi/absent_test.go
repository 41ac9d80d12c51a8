//go:build !mpi || !cgo

package mpi

import (
	"strings"
	"testing"
)

func TestABuildWithoutMPIRefusesToBeOneOfSeveral(t *testing.T) {
	t.Setenv("OMPI_COMM_WORLD_SIZE", "4")
	if _, _, err := Start(t.Context()); err == nil || !strings.Contains(err.Error(), "-tags mpi") {
		t.Errorf("got %v", err)
	}
}
