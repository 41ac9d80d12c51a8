package variational

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation/internal/blocktri"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/dense"
	"github.com/reckon-da/reckon/graph/optim"
)

// GaussNewton minimises an Unscaled Weak cost of stride 1, with Gaussian priors, by
// solving its block-tridiagonal normal equations. Parameters border that matrix,
// and are eliminated through their Schur complement.
type GaussNewton struct {
	cost                   *Weak
	hessian                *blocktri.Matrix
	modelError, background *whitener

	parameterJacobians []float64
	border, solved     *mat.Dense // a row for each parameter; solved is border over hessian
	corner             *mat.SymDense
	schur              mat.Cholesky
	damped             bool
}

// NewGaussNewton returns the solver of a cost.
func NewGaussNewton(c *Weak) (g *GaussNewton, err error) {
	g = &GaussNewton{cost: c, hessian: blocktri.New(c.segments+1, c.size)}
	g.hessian.Interrupt = c.Compute.Interrupt
	if g.modelError, err = newWhitener(c.ModelError, c.size); err != nil {
		return nil, err
	}
	if c.Background != nil {
		if g.background, err = newWhitener(c.Background, c.size); err != nil {
			return nil, err
		}
	}
	if p := c.model.parameters; p > 0 {
		g.parameterJacobians, g.corner = make([]float64, c.segments*p*c.size), mat.NewSymDense(p, nil)
		g.border, g.solved = mat.NewDense(p, len(c.nodes), nil), mat.NewDense(p, len(c.nodes), nil)
	}
	return g, nil
}

// Optimizer returns the minimiser, which stops when the decrease in cost that it
// expects falls below tolerance times the cost.
func (g *GaussNewton) Optimizer(iterations int, tolerance float64) optim.Optimizer {
	return Newton{g.direction, iterations, tolerance}
}

// Linearize prepares Std for a control other than the one that the last search ended at.
func (g *GaussNewton) Linearize(control []float64) error {
	gradient := make([]float64, len(control))
	if _, err := g.cost.Evaluate(control, gradient); err != nil {
		return err
	}
	return g.direction(control, gradient, make([]float64, len(control)))
}

// direction damps the diagonal if the observations leave the states undetermined.
func (g *GaussNewton) direction(_, gradient, dst []float64) error {
	for damping := 0.0; ; damping = max(100*damping, 1e-10) {
		if damping > 1e3 {
			return errors.New("the Gauss-Newton matrix is not finite or is singular; use the gradient solver")
		}
		if err := g.assemble(); err != nil {
			return err
		}
		if g.damped = damping > 0; g.factorize(damping) {
			break
		}
		if err := g.hessian.Interrupted(); err != nil {
			return err
		}
	}
	floats.ScaleTo(dst, -1, gradient)
	states := dst[:len(g.cost.nodes)]
	if g.hessian.Solve(states); g.border == nil {
		return nil
	}
	parameters := g.cost.part(dst)
	for i := range parameters {
		parameters[i] -= floats.Dot(g.border.RawRowView(i), states)
	}
	v := mat.NewVecDense(len(parameters), parameters)
	if err := g.schur.SolveVecTo(v, v); err != nil && !errors.As(err, new(mat.Condition)) {
		return err
	}
	for i, step := range parameters {
		floats.AddScaled(states, -step, g.solved.RawRowView(i))
	}
	return nil
}

// assemble builds the Hessian. The whitened error of step k has derivatives Jᵀ by
// state k and U by state k+1, so it adds JJᵀ, JU and UᵀU to three blocks.
func (g *GaussNewton) assemble() error {
	c, h := g.cost, g.hessian
	if c.segments > 0 {
		if err := c.model.jacobians(c.segments).run(c.stages[0], c.drivers[0], c.extras, c.lengths, h.Upper, g.parameterJacobians); err != nil {
			return err
		}
	}
	if g.border != nil {
		g.assembleBorder()
	}
	block := func(k int, spare []float64) {
		if k == c.segments {
			clear(h.D(k).Data)
		} else {
			dense.Gemm(blas.NoTrans, blas.Trans, 1, h.U(k), h.U(k), 0, h.D(k))
			g.modelError.multiply(h.U(k), 1/math.Sqrt(c.variance(k)), spare)
		}
		if k > 0 {
			g.modelError.addPrecision(h.D(k).Data, 1/c.variance(k-1))
		} else if g.background != nil {
			g.background.addPrecision(h.D(0).Data, 1/(c.window.Factor*c.window.Factor))
		}
	}
	h.Halves(func(end, step, middle int) {
		spare := make([]float64, c.size*c.size)
		for k := end; k != middle && h.Interrupted() == nil; k += step {
			block(k, spare)
		}
		if step > 0 {
			block(middle, spare)
		}
	})
	return c.misfit.addCurvature(h, c.nodes)
}

// assembleBorder needs the Jacobians, which the Hessian's upper blocks still hold.
func (g *GaussNewton) assembleBorder() {
	c := g.cost
	n, p := c.size, c.model.parameters
	g.border.Zero()
	g.corner.Zero()
	border, corner, spare := g.border.RawMatrix(), matrix(g.corner.RawSymmetric().Data, p, p), make([]float64, p*n)
	for k := range c.segments {
		jacobian := matrix(g.parameterJacobians[k*p*n:], p, n)
		for i, scale := range c.scale {
			floats.Scale(scale, row(jacobian.Data, i, n))
		}
		dense.Gemm(blas.NoTrans, blas.Trans, 1, jacobian, jacobian, 1, corner)
		dense.Gemm(blas.NoTrans, blas.Trans, 1, jacobian, g.hessian.U(k), 1,
			blas64.General{Rows: p, Cols: n, Stride: border.Stride, Data: border.Data[k*n:]})
		g.modelError.multiply(jacobian, 1/math.Sqrt(c.variance(k)), spare)
		for i := range p {
			copy(row(g.border.RawRowView(i), k+1, n), row(jacobian.Data, i, n))
		}
	}
	for i, bounded := range c.bounded {
		if bounded {
			corner.Data[i*p+i]++
		}
	}
}

func (g *GaussNewton) factorize(damping float64) bool {
	h := g.hessian
	damp := func(v float64) float64 {
		if v == 0 { // nothing depends on this unknown
			return damping
		}
		return v * (1 + damping)
	}
	for k := 0; damping > 0 && k < h.Blocks; k++ {
		for i, block := 0, h.D(k).Data; i < len(block); i += h.Size + 1 {
			block[i] = damp(block[i])
		}
	}
	if ok := h.Factorize(); !ok || g.border == nil {
		return ok
	}
	g.solved.Copy(g.border)
	for i := range g.corner.SymmetricDim() {
		h.Solve(g.solved.RawRowView(i))
		g.corner.SetSym(i, i, damp(g.corner.At(i, i)))
		for j := range i + 1 {
			g.corner.SetSym(i, j, g.corner.At(i, j)-floats.Dot(g.solved.RawRowView(i), g.border.RawRowView(j)))
		}
	}
	return g.schur.Factorize(g.corner)
}

// Std returns the posterior standard deviations at the minimum, of the states and
// of the parameters, or false if some combination of them is undetermined.
func (g *GaussNewton) Std() (states, parameters []float64, ok bool) {
	if g.damped {
		return nil, nil, false
	}
	states = g.hessian.InverseDiagonal()
	if g.border != nil {
		var covariance mat.SymDense
		if g.schur.InverseTo(&covariance) != nil {
			return nil, nil, false
		}
		var spread mat.Dense
		spread.Mul(&covariance, g.solved)
		for i, scale := range g.cost.scale {
			parameters = append(parameters, scale*math.Sqrt(covariance.At(i, i)))
			for j, v := range g.solved.RawRowView(i) {
				states[j] += v * spread.At(i, j)
			}
		}
	}
	for i, variance := range states {
		states[i] = math.Sqrt(variance)
	}
	return states, parameters, finite(0, states)
}

// A whitener is the matrix U of a Gaussian's Whiten, whose precision is UᵀU.
type whitener struct {
	diagonal              []float64 // if U is diagonal
	transposed, precision blas64.General
}

func newWhitener(d prob.Distribution, n int) (*whitener, error) {
	g, _ := prob.AsGaussian(d)
	if g.Mean = nil; g.Covariance == nil {
		diagonal, err := g.Std(n)
		for i, sigma := range diagonal {
			diagonal[i] = 1 / sigma
		}
		return &whitener{diagonal: diagonal}, err
	}
	columns := graph.Batch(func(unit []graph.Value) []graph.Value { return values(g.Whiten(unit[0])) }, identity(n))[0]
	data, ok := columns.Constant()
	if !ok {
		return nil, errors.Join(errors.New("a covariance is not constant"), columns.Err())
	}
	w := &whitener{transposed: matrix(slices.Clone(data), n, n), precision: matrix(make([]float64, n*n), n, n)}
	dense.Gemm(blas.NoTrans, blas.Trans, 1, w.transposed, w.transposed, 0, w.precision)
	return w, nil
}

// multiply replaces a with scale·a·U.
func (w *whitener) multiply(a blas64.General, scale float64, spare []float64) {
	if w.diagonal == nil {
		dense.Gemm(blas.NoTrans, blas.Trans, scale, a, w.transposed, 0, matrix(spare, a.Rows, a.Cols))
		copy(a.Data, spare)
		return
	}
	if slices.Min(w.diagonal) == slices.Max(w.diagonal) {
		floats.Scale(scale*w.diagonal[0], a.Data)
		return
	}
	for i := range a.Rows {
		values := row(a.Data, i, len(w.diagonal))
		for j, u := range w.diagonal {
			values[j] *= scale * u
		}
	}
}

func (w *whitener) addPrecision(block []float64, scale float64) {
	if w.diagonal == nil {
		floats.AddScaled(block, scale, w.precision.Data)
	}
	for i, u := range w.diagonal {
		block[i*(len(w.diagonal)+1)] += scale * u * u
	}
}
