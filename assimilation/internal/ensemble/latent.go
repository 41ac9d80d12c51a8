package ensemble

import (
	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/graph"
)

// Decoder maps latent vectors to states.
type Decoder interface {
	LatentSize() int
	Decode(latent graph.Value) graph.Value
}

// Encoder is a Decoder with an approximate inverse.
type Encoder interface {
	Decoder
	Encode(state graph.Value) graph.Value
}

// latent applies updates to encoded members. A member moves by the difference between
// its two decodings, so it keeps whatever the decoder cannot represent.
type latent struct {
	encode, move *filtering.Kernel
	codes        *host
	before       linalg.Matrix
}

func newLatent(c *Cloud, coder Encoder) *latent {
	size, parameters := coder.LatentSize(), c.Width-c.Size
	row := graph.Input("member", c.Width)
	before, after := graph.Input("before", size+parameters), graph.Input("after", size+parameters)
	decode := func(code graph.Value) graph.Value { return coder.Decode(code.Slice(0, 0, size)).Reshape(c.Size) }
	code := coder.Encode(c.Model.State(row)).Reshape(size)
	moved := c.Model.State(row).Add(decode(after).Sub(decode(before)))
	if parameters > 0 {
		code = graph.Concat(0, code, row.Slice(0, c.Size, c.Width))
		moved = graph.Concat(0, moved, after.Slice(0, size, size+parameters))
	}
	return &latent{
		encode: &filtering.Kernel{Own: []graph.Value{row}, Output: code},
		move:   &filtering.Kernel{Own: []graph.Value{row, before, after}, Output: moved},
		codes:  newHost(Shape{c.Members, size, size + parameters, c.Team}, c.Model.Compute),
	}
}

func (l *latent) transform(s Store, u Update) error {
	members, err := s.ByMember()
	if err != nil {
		return err
	}
	codes, err := l.codes.ByMember()
	if err != nil {
		return err
	}
	if err := l.codes.observer.Run(l.encode, members.Rows, codes.Data, members.Data); err != nil {
		return err
	}
	l.before.Resize(codes.Rows, codes.Cols).Copy(codes)
	if err := l.codes.Transform(u); err != nil {
		return err
	}
	if codes, err = l.codes.ByMember(); err != nil {
		return err
	}
	return s.Advance(l.move, l.before.Data, codes.Data)
}
