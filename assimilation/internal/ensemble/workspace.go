package ensemble

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/localize"
	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// Analysis adds to the weights of a Workspace.
type Analysis func(*Workspace) error

// Workspace shows the departures to an Analysis, and turns what it adds into an Update.
// The public assimilation.Ensemble describes its exported methods.
type Workspace struct {
	departures *departures
	// table has the rows from first on, of count in all. The other sharers have the rest.
	table        linalg.Matrix
	first, count int
	sharers      team.Team
	near         []localize.Neighbor // nil unless the analysis is local

	anomalies, perturbations lazyMatrix
	innovation               mat.VecDense
	streams                  *filtering.Streams
	rng                      *rand.Rand

	terms   terms
	weights linalg.Matrix // the sum of AddWeights, transposed as an Update is; empty if there were none
	err     error

	solver         solver
	tapered, dense linalg.Matrix
}

// global analyses all the observations at once.
func (w *Workspace) global(a Analysis, d *departures) (u Update, err error) {
	if w.table, w.sharers, err = d.globalTable(); err != nil {
		return u, err
	}
	w.first, w.near = d.wanted[0], nil
	if err := w.ask(a, d, append(w.innovation.RawVector().Data[:0], d.innovation...)); err != nil {
		return u, err
	}
	return w.solve() // even with no terms, since the misfit is judged
}

// local analyses some rows of d.table, with the error variance of each divided by its weight.
func (w *Workspace) local(a Analysis, d *departures, near []localize.Neighbor) (Update, error) {
	w.table, w.sharers, w.first, w.near = w.tapered.Resize(len(near), d.table.Cols), team.Alone{}, 0, near
	innovation := linalg.Grow(w.innovation.RawVector().Data, len(near))
	for row, neighbor := range near {
		from, to := d.table.Row(neighbor.Index), w.table.Row(row)
		for i, v := range from {
			to[i] = neighbor.Scale * v
		}
		innovation[row] = to[len(to)-1]
	}
	if err := w.ask(a, d, innovation); err != nil {
		return Update{}, err
	}
	if w.terms.isZero() {
		w.dense.Resize(w.members(), w.members()).SetIdentity()
		return w.withWeights(Update{Left: w.dense}), nil
	}
	return w.solve()
}

func (w *Workspace) members() int { return w.table.Cols - 1 }

// ask runs the analysis. It keeps and scales the innovations.
func (w *Workspace) ask(a Analysis, d *departures, innovation []float64) (err error) {
	w.departures, w.count, w.rng, w.err = d, len(innovation), nil, nil
	floats.Scale(anomalyScale(w.members()), innovation)
	w.innovation.SetRawVector(linalg.Vector(innovation))
	w.anomalies.reset(w, (*Workspace).allAnomalies)
	w.perturbations.reset(w, (*Workspace).allPerturbations)
	w.terms.innovation, w.terms.anomalies, w.terms.root = 0, 0, 0
	w.terms.other.Cols, w.weights.Rows = 0, 0
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case mat.Error: // how gonum reports shapes that do not fit
			err = fmt.Errorf("the update failed with %d observations and %d members: %w", w.count, w.members(), fault)
		default:
			panic(fault)
		}
	}()
	err = a(w)
	return cmp.Or(w.err, err)
}

func (w *Workspace) solve() (Update, error) {
	u, err := w.solver.solve(w.table, &w.terms, w.sharers)
	if err != nil {
		return u, err
	}
	return w.withWeights(u), nil
}

func (w *Workspace) withWeights(u Update) Update {
	if w.weights.Rows == 0 {
		return u
	}
	sum := u.dense(&w.dense)
	for i := range sum.Rows {
		center(w.weights.Row(i)) // so that they act on the members as they would on their anomalies
		floats.Add(sum.Row(i), w.weights.Row(i))
	}
	return Update{Left: sum}
}

// Departures returns S and s.
func (w *Workspace) Departures() (mat.Matrix, mat.Vector) { return &w.anomalies, &w.innovation }

// Perturbations returns D.
func (w *Workspace) Perturbations() mat.Matrix { return &w.perturbations }

// Rand returns the stream of this cycle.
func (w *Workspace) Rand() *rand.Rand {
	if w.streams == nil {
		w.streams = filtering.NewStreams(w.departures.cloud.Model.Seed)
	}
	if w.rng == nil {
		w.rng = w.streams.At(filtering.Analysis, w.departures.cycle, 0)
	}
	return w.rng
}

// AddGain adds alpha G v. It knows its own matrices, which then need not be gathered from other processes.
func (w *Workspace) AddGain(alpha float64, v mat.Matrix) {
	w.checkFactor("AddGain", alpha)
	switch v {
	case &w.innovation:
		w.terms.innovation += alpha
	case &w.anomalies:
		w.terms.anomalies += alpha
	case &w.perturbations:
		w.addPerturbations(alpha)
	default:
		other := &w.terms.other
		if !w.terms.hasOther() {
			clear(other.Resize(w.table.Rows, w.members()).Data)
		}
		w.each("AddGain", v, w.count, func(k, member int, value float64) {
			if row := k - w.first; row >= 0 && row < other.Rows {
				other.Row(row)[member] += alpha * value
			}
		})
	}
}

// AddRoot adds alpha ((I + SᵀS)^(-1/2) - I).
func (w *Workspace) AddRoot(alpha float64) {
	w.checkFactor("AddRoot", alpha)
	w.terms.root += alpha
}

// AddWeights adds m.
func (w *Workspace) AddWeights(m mat.Matrix) {
	if w.weights.Rows == 0 {
		clear(w.weights.Resize(w.members(), w.members()).Data)
	}
	w.each("AddWeights", m, w.members(), func(k, member int, value float64) { w.weights.Row(member)[k] += value })
}

func (w *Workspace) addPerturbations(alpha float64) {
	other, drawn := &w.terms.other, w.departures.perturbations()
	if w.terms.hasOther() {
		for row := range other.Rows {
			floats.AddScaled(other.Row(row), alpha, drawn.Row(w.sourceOf(row)))
		}
		return
	}
	// Arithmetic on each short row would cost a local analysis several percent.
	other.Resize(w.table.Rows, w.members())
	for row := range other.Rows {
		copy(other.Row(row), drawn.Row(w.sourceOf(row)))
	}
	if alpha != 1 {
		floats.Scale(alpha, other.Data)
	}
}

// sourceOf returns the row of the departures' table that a row of w.table comes from.
func (w *Workspace) sourceOf(row int) int {
	if w.near != nil {
		return w.near[row].Index
	}
	return row
}

// each checks the argument of an Add method, and visits its entries. One column stands for all the members.
func (w *Workspace) each(method string, m mat.Matrix, rows int, visit func(k, member int, value float64)) {
	if m == nil {
		w.fail(fmt.Errorf("the update gave %s no matrix", method))
		return
	}
	n := w.members()
	r, c := m.Dims()
	if r != rows || c != 1 && c != n {
		w.fail(fmt.Errorf("the update gave %s a %d × %d matrix, but with %d observations and %d members it must be %d × %d or %d × 1",
			method, r, c, w.count, n, rows, n, rows))
		return
	}
	for k := range rows {
		for member := range n {
			value := m.At(k, min(member, c-1))
			if !isFinite(value) {
				w.fail(fmt.Errorf("the update gave %s a matrix with %g in row %d, column %d", method, value, k, member))
				return
			}
			visit(k, member, value)
		}
	}
}

func (w *Workspace) checkFactor(method string, alpha float64) {
	if !isFinite(alpha) {
		w.fail(fmt.Errorf("the update gave %s the factor %g", method, alpha))
	}
}

func (w *Workspace) fail(err error) { w.err = cmp.Or(w.err, err) }

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
