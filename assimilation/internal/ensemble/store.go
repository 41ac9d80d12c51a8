// Package ensemble implements the ensemble Kalman filters and smoothers, on
// members that may be spread over processes or kept on a device.
package ensemble

import (
	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// Shape describes an ensemble: a matrix with a row for each member.
type Shape struct {
	Members int
	// A row has Width values, of which the first Size are the state and the rest parameters.
	Size, Width int
	Team        team.Team
}

// Store holds the members. Every process of the team makes the same calls.
type Store interface {
	// Advance replaces each of this process's members by the output of k. The arguments
	// are those of the rest of k.Own, with a row for each of those members, and of k.Shared.
	Advance(k *filtering.Kernel, arguments ...[]float64) error
	// Observe sets a row of dst to the predicted values of g for each of this process's members.
	Observe(g *operators.Group, dst linalg.Matrix) error
	// Transform recombines the members.
	Transform(u Update) error
	// Moments finds the mean and the sample standard deviation of every column.
	Moments(mean, std []float64) error
	// Inflate multiplies the departures of each column from its mean by that column's factor.
	Inflate(mean, factors []float64) error
	// Copy returns a copy. It reuses into, which is nil or an earlier copy that is no longer needed.
	Copy(into Store) (Store, error)

	// ByMember returns this process's members, whole and contiguous, in host memory.
	// They may be read and changed until the next call.
	ByMember() (linalg.Matrix, error)
	// ByVariable is like ByMember, for this process's columns of every member.
	ByVariable() (linalg.Matrix, error)
}

// Update is a linear recombination of members X. If Right has rows, X becomes
// X + Left Right X, which spares large ensembles a members × members matrix. Otherwise it becomes Left X.
type Update struct{ Left, Right linalg.Matrix }

// dense returns the update as one matrix, which is dst or u.Left.
func (u Update) dense(dst *linalg.Matrix) linalg.Matrix {
	if u.Right.Rows == 0 {
		return u.Left
	}
	dst.Resize(u.Left.Rows, u.Left.Rows).Mul(u.Left, u.Right)
	dst.AddDiagonal(1)
	return *dst
}

// NewStore returns a store of zeros that suits the back end.
func NewStore(shape Shape, compute graph.Options) (Store, error) {
	if compute.Backend == graph.CUDA && shape.Team.Size() == 1 {
		return newDevice(shape, compute)
	}
	return newHost(shape, compute), nil
}
