package dense

import (
	"fmt"
	"sync"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/reckon-da/reckon/graph/internal/gemm"
	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/parallel"
)

// threadedWork is the number of multiplications from which a product uses all threads.
const threadedWork = 1 << 21

// shape is all that a plan depends on.
type shape struct{ m, n, k, aRow, aCol, bRow, bCol, cRow, threads int }

// workspace remembers its last shape, since small products tend to repeat.
type workspace struct {
	shape shape
	plan  gemm.Plan[float64]
}

var (
	workspaces = sync.Pool{New: func() any { return new(workspace) }}
	// A bad choice of kernels is reported by graph.Compile; here the fastest set stands in.
	kernels, _ = isa.Chosen()
)

// Gemm sets c to alpha·op(a)·op(b) + beta·c, where tA and tB say whether op transposes.
// With beta zero it does not read c, which must not overlap a or b. Like [blas64.Gemm] it panics on
// shapes that do not fit. It is safe for concurrent use, and its result does not depend on GOMAXPROCS.
func Gemm(tA, tB blas.Transpose, alpha float64, a, b blas64.General, beta float64, c blas64.General) {
	m, k, aRow, aCol := view(tA, a)
	inner, n, bRow, bCol := view(tB, b)
	if k != inner || c.Rows != m || c.Cols != n {
		panic(fmt.Sprintf("dense: cannot multiply %d×%d by %d×%d into %d×%d", m, k, inner, n, c.Rows, c.Cols))
	}
	if min(m, n, k) < 0 || a.Stride < a.Cols || b.Stride < b.Cols || c.Stride < c.Cols {
		panic("dense: a matrix has a negative size, or a stride shorter than its rows")
	}
	s := shape{m, n, k, aRow, aCol, bRow, bCol, c.Stride, 1}
	if m*n*k >= threadedWork {
		s.threads = parallel.Threads()
	}
	w := workspaces.Get().(*workspace)
	if w.shape != s {
		w.shape = s
		w.plan.Reset(kernels, s.threads, nil, m, n, k, gemm.Matrix{Row: aRow, Col: aCol}, gemm.Matrix{Row: bRow, Col: bCol}, c.Stride)
	}
	w.plan.Update(c.Data, a.Data, b.Data, alpha, beta)
	workspaces.Put(w)
}

func view(t blas.Transpose, x blas64.General) (rows, cols, rowStride, colStride int) {
	if t == blas.NoTrans {
		return x.Rows, x.Cols, x.Stride, 1
	}
	return x.Cols, x.Rows, 1, x.Stride
}
