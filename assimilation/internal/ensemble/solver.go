package ensemble

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// terms are the parts of an update that need the gain G = (I + SᵀS)⁻¹Sᵀ. The members move by their anomalies times
//
//	W = G (innovation s + anomalies S + other) + root ((I + SᵀS)^(-1/2) - I)
//
// where S is the anomalies of a table of departures, d its innovations, and s = d/√(members-1).
type terms struct {
	innovation, anomalies, root float64
	// other has a row for each row of the table, and a column for each member or none.
	other linalg.Matrix
}

func (t *terms) hasOther() bool       { return t.other.Cols > 0 }
func (t *terms) gainsAnomalies() bool { return t.anomalies != 0 || t.hasOther() }
func (t *terms) isZero() bool         { return t.innovation == 0 && t.root == 0 && !t.gainsAnomalies() }

// solver turns terms into an Update, which is valid until its next call.
type solver struct {
	root, second                     linalg.InverseRoot
	products, left, right, work, old linalg.Matrix
	vector, weights                  []float64
	spectrum                         spectrum

	// Of the last table, misfit is dᵀ(I + SSᵀ)⁻¹d, and spread the trace of SSᵀ.
	misfit, spread float64
}

func (s *solver) interruptOn(interrupt func() error) {
	s.root.Interrupt, s.second.Interrupt, s.spectrum.orthogonal.Interrupt = interrupt, interrupt, interrupt
}

// solve works in the smaller of observation space and ensemble space.
// Each of the sharers has a part of the table, which may be divided only if it has a row for each member.
func (s *solver) solve(table linalg.Matrix, t *terms, sharers team.Team) (u Update, err error) {
	if members := table.Cols - 1; table.Rows < members && sharers.Size() == 1 {
		u, err = s.inObservationSpace(table, t)
	} else {
		u, err = s.inEnsembleSpace(table, t, sharers)
	}
	if errors.Is(err, linalg.ErrStiff) {
		return s.bySpectrum(table, t, sharers)
	}
	return u, err
}

// inEnsembleSpace uses Z = (I + SᵀS)^(-1/2), so that G = Z²Sᵀ and GS = I - Z².
func (s *solver) inEnsembleSpace(table linalg.Matrix, t *terms, sharers team.Team) (Update, error) {
	n := table.Cols - 1
	products := s.products.Resize(n+1, n+1+t.other.Cols) // the table's transpose times itself and other
	if products.Columns(0, n+1).TMul(table, table); t.hasOther() {
		products.Columns(n+1, products.Cols).TMul(table, t.other)
	}
	if err := sharers.Sum(products.Data); err != nil {
		return Update{}, err
	}
	squares := products.Row(n)[n]
	products = products.Block(0, n)
	if err := s.root.Compute(products.Columns(0, n)); err != nil {
		return Update{}, err
	}
	z, w := s.root.Z, s.left.Resize(n, n)
	floats.ScaleTo(w.Data, t.root, z.Data)
	w.AddDiagonal(1 + t.anomalies - t.root)
	if t.gainsAnomalies() {
		work := s.work.Resize(n, n)
		if clear(work.Data); t.hasOther() {
			work.TMul(products.Columns(n+1, products.Cols), z)
		}
		floats.AddScaled(work.Data, -t.anomalies, z.Data)
		w.MulAdd(1, work, z, 1)
	}
	s.weights, s.vector = products.Column(s.weights, n), linalg.Grow(s.vector, n)
	z.MulVec(s.vector, s.weights)
	s.misfit, s.spread = squares-floats.Dot(s.vector, s.vector), products.Trace()
	z.MulVec(s.weights, s.vector)
	shiftMean(w, t.innovation*anomalyScale(n), s.weights)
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

// inObservationSpace uses Z = (I + SSᵀ)^(-1/2). The update is of low rank, with Right = ZS,
// since G = (ZS)ᵀZ and (I + SᵀS)^(-1/2) - I = -(ZS)ᵀ(I + Z)⁻¹ZS.
func (s *solver) inObservationSpace(table linalg.Matrix, t *terms) (Update, error) {
	p, n := table.Rows, table.Cols-1
	anomalies := table.Columns(0, n)
	s.products.Resize(p, p).MulT(anomalies, anomalies)
	if err := s.root.Compute(s.products); err != nil {
		return Update{}, err
	}
	z, left, right := s.root.Z, s.left.Resize(n, p), s.right.Resize(p, n)
	right.Mul(z, anomalies)
	for k := range p {
		center(right.Row(k))
	}
	if t.gainsAnomalies() {
		gained := s.work.Resize(p, n)
		for k := range p {
			if floats.ScaleTo(gained.Row(k), t.anomalies, anomalies.Row(k)); t.hasOther() {
				floats.Add(gained.Row(k), t.other.Row(k))
			}
		}
		left.TMul(gained, z)
	} else {
		clear(left.Data)
	}
	if t.root != 0 {
		if err := s.second.Compute(z); err != nil {
			return Update{}, err
		}
		s.work.Resize(n, p).TMul(right, s.second.Z)
		left.MulAdd(-t.root, s.work, s.second.Z, 1)
	}
	s.vector, s.weights = table.Column(s.vector, n), linalg.Grow(s.weights, p)
	z.MulVec(s.weights, s.vector)
	s.misfit, s.spread = floats.Dot(s.weights, s.weights), s.products.Trace()
	addToRows(left, t.innovation*anomalyScale(n), s.weights)
	return Update{Left: left, Right: right}, nil
}

// bySpectrum is the scalar Kalman update along each singular direction of S.
// It is slower than the other ways, but takes observations of any precision.
func (s *solver) bySpectrum(table linalg.Matrix, t *terms, sharers team.Team) (Update, error) {
	n, spectrum := table.Cols-1, &s.spectrum
	joined := s.work.Resize(table.Rows, table.Cols+t.other.Cols)
	joined.Columns(0, n+1).Copy(table)
	joined.Columns(n+1, joined.Cols).Copy(t.other)
	if err := spectrum.decompose(joined, n, sharers); err != nil {
		return Update{}, err
	}
	s.misfit, s.spread = spectrum.misfit(), floats.Dot(spectrum.responses, spectrum.responses)
	left, right := s.left.Resize(n, len(spectrum.responses)), s.right.Resize(len(spectrum.responses), n)
	for k, response := range spectrum.responses {
		copy(right.Row(k), spectrum.direction(k))
		center(right.Row(k))
		gain, root := response/(1+response*response), 1/math.Hypot(1, response)
		shift := t.innovation * anomalyScale(n) * spectrum.innovation(k)
		for i, v := range right.Row(k) {
			left.Row(i)[k] = gain*(shift+t.anomalies*response*v) + t.root*(root-1)*v
		}
		for i, v := range spectrum.rows.Row(k)[n+1:] {
			left.Row(i)[k] += gain * v
		}
	}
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
