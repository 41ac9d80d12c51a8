package ensemble

import (
	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
)

// rotation mixes members at random without changing their mean or covariance. Without
// it, square-root filters tend to put most of the spread into a few outlying members.
type rotation struct {
	orthogonal linalg.Orthogonal
	streams    *filtering.Streams
	matrix     linalg.Matrix
}

func (r *rotation) identity(members int) Update {
	r.matrix.Resize(members, members).SetIdentity()
	return Update{Left: r.matrix}
}

// of returns u followed by a cycle's rotation. It may overwrite u.
func (r *rotation) of(c *Cloud, cycle int, u Update) Update {
	if r.streams == nil {
		r.streams = filtering.NewStreams(c.Model.Seed)
	}
	w := u.dense(&r.matrix)
	r.orthogonal.Rotate(w, r.streams.At(filtering.Rotation, cycle, 0))
	return Update{Left: w}
}
