package ensemble

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation/internal/linalg"
)

// lazyMatrix has a row for each observation of a Workspace and a column for each member. It is
// made only if an analysis reads it, since that takes random draws or the rows of other processes.
type lazyMatrix struct {
	workspace *Workspace
	build     func(w *Workspace, storage *linalg.Matrix) linalg.Matrix // nil once it has run
	values    mat.Dense
	storage   linalg.Matrix
}

func (m *lazyMatrix) reset(w *Workspace, build func(*Workspace, *linalg.Matrix) linalg.Matrix) {
	m.workspace, m.build = w, build
}

func (m *lazyMatrix) built() *mat.Dense {
	if m.build != nil {
		m.values.SetRawMatrix(blas64.General(m.build(m.workspace, &m.storage)))
		m.build = nil
	}
	return &m.values
}

func (m *lazyMatrix) Dims() (rows, cols int) { return m.workspace.count, m.workspace.members() }
func (m *lazyMatrix) At(i, j int) float64    { return m.built().At(i, j) }
func (m *lazyMatrix) T() mat.Matrix          { return mat.Transpose{Matrix: m} }

// RawMatrix lets gonum use BLAS.
func (m *lazyMatrix) RawMatrix() blas64.General { return m.built().RawMatrix() }

// allAnomalies may call on the other processes. They run the same analysis, so they get here together.
func (w *Workspace) allAnomalies(storage *linalg.Matrix) linalg.Matrix {
	if w.sharers.Size() == 1 {
		return w.table.Columns(0, w.members())
	}
	w.fail(w.departures.gather(storage.Resize(w.count, w.members()), consecutive(nil, 0, w.count)))
	return *storage
}

func (w *Workspace) allPerturbations(storage *linalg.Matrix) linalg.Matrix {
	all := storage.Resize(w.count, w.members())
	if w.sharers.Size() > 1 {
		w.departures.draw(all, consecutive(nil, 0, w.count))
		return all
	}
	drawn := w.departures.perturbations()
	for row := range all.Rows {
		copy(all.Row(row), drawn.Row(w.sourceOf(row)))
	}
	return all
}
