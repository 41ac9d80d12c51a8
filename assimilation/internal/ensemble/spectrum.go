package ensemble

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// spectrum is a table of departures turned into independent observations, each of one direction in ensemble
// space. It serves where some observations are so precise that the products of the table would lose the others.
type spectrum struct {
	// Each row is a unit direction, and then the rest of a row of the table.
	rows    linalg.Matrix
	members int
	// responses are the singular values of the anomalies.
	responses []float64
	// beyond is the sum of the squared innovations that no direction can explain.
	beyond float64

	orthogonal linalg.Orthogonal
	gathered   linalg.Matrix
}

// decompose takes, and overwrites, this process's share of a table.
func (s *spectrum) decompose(table linalg.Matrix, members int, t team.Team) error {
	for k := range table.Rows {
		center(table.Row(k)[:members])
	}
	s.members = members
	s.beyond = s.reduce(table)
	if t.Size() > 1 {
		rows := t.Size() * members
		clear(s.gathered.Resize(rows+1, table.Cols).Data)
		s.gathered.Block(t.Rank()*members, t.Rank()*members+s.rows.Rows).Copy(s.rows)
		s.gathered.Row(rows)[0] = s.beyond
		if err := t.Sum(s.gathered.Data); err != nil {
			return err
		}
		s.beyond = s.gathered.Row(rows)[0] + s.reduce(s.gathered.Block(0, rows))
	}
	if s.orthogonal.Orthogonalize(s.rows, members); s.orthogonal.Err != nil {
		return s.orthogonal.Err
	}
	s.responses = linalg.Grow(s.responses, s.rows.Rows)
	for k := range s.responses {
		s.responses[k] = floats.Norm(s.direction(k), 2)
		if !(s.responses[k]*s.responses[k] < math.MaxFloat64) {
			return linalg.ErrNotFinite
		}
		floats.Scale(1/s.responses[k], s.direction(k))
	}
	return nil
}

func (s *spectrum) reduce(table linalg.Matrix) (beyond float64) {
	s.rows = table.Block(0, s.orthogonal.Reduce(table, s.members))
	for k := s.rows.Rows; k < table.Rows; k++ {
		beyond += table.Row(k)[s.members] * table.Row(k)[s.members]
	}
	return beyond
}

// misfit returns the squared innovations, under their full covariance.
func (s *spectrum) misfit() float64 {
	sum := s.beyond
	for k, response := range s.responses {
		sum += s.innovation(k) * s.innovation(k) / (1 + response*response)
	}
	return sum
}

func (s *spectrum) direction(k int) []float64 { return s.rows.Row(k)[:s.members] }
func (s *spectrum) innovation(k int) float64  { return s.rows.Row(k)[s.members] }

// stretch sets dst to the symmetric matrix that multiplies each direction by a function
// of its response, and all that is orthogonal to them by that function of zero.
func (s *spectrum) stretch(dst linalg.Matrix, factor func(response float64) float64) {
	clear(dst.Data)
	rest := factor(0)
	dst.AddDiagonal(rest)
	for k, response := range s.responses {
		direction, extra := s.direction(k), factor(response)-rest
		for i, v := range direction {
			floats.AddScaled(dst.Row(i), extra*v, direction)
		}
	}
}
