package ensemble

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// solver turns a table of departures into an Update, which is valid until its next call.
// Below, S is the table's anomalies and d its innovations.
type solver struct {
	root, second                     linalg.InverseRoot
	products, left, right, work, old linalg.Matrix
	vector, weights                  []float64
	spectrum                         spectrum

	// Of the last table, misfit is dᵀ(I + SSᵀ)⁻¹d, and spread the trace of SSᵀ.
	misfit, spread float64
}

// global solves for all the observations at once.
func (s *solver) global(d *departures, cycle int) (Update, error) {
	members := d.cloud.Members
	if count := len(d.innovation); count < members {
		table, err := d.rangeTable(cycle, 0, count)
		if err != nil {
			return Update{}, err
		}
		return s.solve(table, members)
	}
	products, err := d.allProducts(cycle)
	if err != nil {
		return Update{}, err
	}
	u, err := s.inEnsembleSpace(products)
	if errors.Is(err, linalg.ErrStiff) {
		return s.bySpectrum(d.table, members, d.cloud.Team)
	}
	s.misfit += floats.Dot(d.innovation, d.innovation)
	return u, err
}

// solve works in the smaller of observation space and ensemble space. It may overwrite the table.
func (s *solver) solve(table linalg.Matrix, members int) (u Update, err error) {
	if table.Rows < members {
		u, err = s.inObservationSpace(table, members)
	} else {
		s.products.Resize(members, table.Cols).TMul(table.Columns(0, members), table)
		u, err = s.inEnsembleSpace(s.products)
	}
	if errors.Is(err, linalg.ErrStiff) {
		return s.bySpectrum(table, members, team.Alone{})
	}
	return u, err
}

// bySpectrum is slower than the other ways, but takes observations of any precision.
func (s *solver) bySpectrum(share linalg.Matrix, members int, t team.Team) (Update, error) {
	if err := s.spectrum.decompose(share, members, t); err != nil {
		return Update{}, err
	}
	s.misfit, s.spread = s.spectrum.misfit(), floats.Dot(s.spectrum.responses, s.spectrum.responses)
	return s.spectrum.update(), nil
}

// inEnsembleSpace takes Sᵀ times the table. With Z = (I + SᵀS)^(-1/2), the square-root filter
// transforms the anomalies by Z, and the stochastic one by Z² plus the gain on the perturbations.
func (s *solver) inEnsembleSpace(products linalg.Matrix) (Update, error) {
	n := products.Rows
	if err := s.root.Compute(products.Columns(0, n)); err != nil {
		return Update{}, err
	}
	z, scale := s.root.Z, 1/math.Sqrt(float64(n-1))
	w := s.left.Resize(n, n)
	if products.Cols == n+1 {
		w.Copy(z)
	} else {
		w.Mul(z, z)
		s.work.Resize(n, n).TMul(products.Columns(n+1, products.Cols), z)
		w.MulAdd(scale, s.work, z, 1)
	}
	s.weights, s.vector = products.Column(s.weights, n), linalg.Grow(s.vector, n)
	z.MulVec(s.vector, s.weights)
	s.misfit, s.spread = -floats.Dot(s.vector, s.vector), products.Trace() // the products lack dᵀd, which global adds
	z.MulVec(s.weights, s.vector)
	shiftMean(w, scale, s.weights)
	return Update{Left: w}, nil
}

// shiftMean adds scale × weights to each row of w, and then makes the row sum to one,
// so that w can act on the members as it would on their anomalies.
func shiftMean(w linalg.Matrix, scale float64, weights []float64) {
	for i := range w.Rows {
		row, sum := w.Row(i), 0.0
		for j, v := range weights[:len(row)] {
			row[j] += scale * v
			sum += row[j]
		}
		excess := (sum - 1) / float64(len(row))
		for j := range row {
			row[j] -= excess
		}
	}
}

// inObservationSpace uses Z = (I + SSᵀ)^(-1/2). The update is of low rank, with Right = ZS, and
// for the square-root filter it rests on (I + SᵀS)^(-1/2) = I - SᵀZ (I + Z)⁻¹ ZS.
func (s *solver) inObservationSpace(table linalg.Matrix, n int) (Update, error) {
	p, anomalies := table.Rows, table.Columns(0, n)
	s.products.Resize(p, p).MulT(anomalies, anomalies)
	if err := s.root.Compute(s.products); err != nil {
		return Update{}, err
	}
	z, scale := s.root.Z, 1/math.Sqrt(float64(n-1))
	left, right := s.left.Resize(n, p), s.right.Resize(p, n)
	right.Mul(z, anomalies)
	for k := range p {
		floats.AddConst(-floats.Sum(right.Row(k))/float64(n), right.Row(k))
	}
	if table.Cols == n+1 {
		if err := s.second.Compute(z); err != nil {
			return Update{}, err
		}
		s.work.Resize(n, p).TMul(right, s.second.Z)
		left.MulAdd(-1, s.work, s.second.Z, 0)
	} else {
		misfits := s.work.Resize(p, n)
		for k := range p {
			floats.ScaleTo(misfits.Row(k), scale, table.Row(k)[n+1:])
			floats.Sub(misfits.Row(k), anomalies.Row(k))
		}
		left.TMul(misfits, z)
	}
	s.vector, s.weights = table.Column(s.vector, n), linalg.Grow(s.weights, p)
	z.MulVec(s.weights, s.vector)
	s.misfit, s.spread = floats.Dot(s.weights, s.weights), s.products.Trace()
	addToRows(left, scale, s.weights)
	return Update{Left: left, Right: right}, nil
}

// apply transforms the given columns of each target.
func (s *solver) apply(u Update, targets []linalg.Matrix, columns []int, offset int) {
	n, count := u.Left.Rows, len(targets)*len(columns)
	old := s.old.Resize(count, n)
	for t, x := range targets {
		for k, column := range columns {
			x.Column(old.Row(t*len(columns)+k), column-offset)
		}
	}
	updated := s.work.Resize(count, n)
	switch {
	case u.Right.Rows > 0:
		reduced := s.products.Resize(count, u.Right.Rows)
		reduced.MulT(old, u.Right)
		updated.MulT(reduced, u.Left)
		floats.Add(updated.Data, old.Data)
	case len(columns) == 1:
		for t := range targets {
			u.Left.MulVec(updated.Row(t), old.Row(t))
		}
	default:
		updated.MulT(old, u.Left)
	}
	for t, x := range targets {
		for k, column := range columns {
			for i, v := range updated.Row(t*len(columns) + k) {
				x.Data[i*x.Stride+column-offset] = v
			}
		}
	}
}
