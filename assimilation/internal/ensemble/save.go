package ensemble

import (
	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// Save writes the members. In a team only what rank 0 writes is of use.
func (c *Cloud) Save(e filtering.Encoder) error {
	if _, _, err := c.Moments(); err != nil {
		return err
	}
	// Moments taken afresh would differ in their last bits from those that inflation left.
	for _, v := range []any{c.heldIndices(), c.mean, c.std} {
		if err := e.Encode(v); err != nil {
			return err
		}
	}
	return c.saveStores(e, c.Stores())
}

// Load reads what Save wrote, with any number of processes.
func (c *Cloud) Load(d filtering.Decoder) error {
	var indices []int
	if err := d.Decode(&indices); err != nil {
		return err
	}
	for _, dst := range [][]float64{c.mean, c.std} {
		if err := d.DecodeInto(dst); err != nil {
			return err
		}
	}
	c.known = true
	for _, index := range indices {
		if err := c.Hold(index); err != nil {
			return err
		}
	}
	return c.loadStores(d, c.Stores())
}

// saveStores passes the members through rank 0 one at a time, so that no rank holds them all.
func (c *Cloud) saveStores(e filtering.Encoder, stores []Store) error {
	row := make([]float64, c.Width)
	send, receive := make([]int, c.Team.Size()), make([]int, c.Team.Size())
	for _, s := range stores {
		own, err := s.ByMember()
		if err != nil {
			return err
		}
		for rank := range c.Team.Size() {
			first, end := team.Share(c.Team, rank, c.Members)
			for i := range end - first {
				var member []float64
				if clear(receive); c.Team.Rank() == 0 {
					receive[rank] = c.Width
				}
				if c.Team.Rank() == rank {
					member = own.Row(i)
				}
				send[0] = len(member)
				if err := c.Team.Exchange(member, send, row, receive); err != nil {
					return err
				}
				if c.Team.Rank() > 0 {
					continue
				}
				if err := e.Encode(row); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (c *Cloud) loadStores(d filtering.Decoder, stores []Store) error {
	row := make([]float64, c.Width)
	first, end := team.Own(c.Team, c.Members)
	for _, s := range stores {
		own, err := s.ByMember()
		if err != nil {
			return err
		}
		for member := range c.Members {
			if err := d.DecodeInto(row); err != nil {
				return err
			}
			if member >= first && member < end {
				copy(own.Row(member-first), row)
			}
		}
	}
	return nil
}
