package prob

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/graph"
)

// Covariance is a square root T of the covariance matrix T Tᵀ.
type Covariance interface {
	// Size returns the number of variables.
	Size() int
	// Controls returns the length of the control vector.
	Controls() int
	// Transform returns T times control.
	Transform(control graph.Value) graph.Value
}

// Whitener is a Covariance whose Transform has an inverse.
type Whitener interface {
	Covariance
	Whiten(x graph.Value) graph.Value
}

// root is a Covariance that keeps its transform compiled, for sampling.
type root struct {
	size, controls int
	transform      func(control graph.Value) graph.Value
	variances      []float64  // nil if unknown
	matrix         *mat.Dense // nil unless the transform is a stored matrix

	mutex   sync.Mutex
	program *graph.Program
}

func (r *root) Size() int     { return r.size }
func (r *root) Controls() int { return r.controls }

func (r *root) Transform(control graph.Value) graph.Value {
	if control.Err() == nil && !slices.Equal(control.Shape(), []int{r.controls}) {
		return graph.Errorf("the covariance needs a control vector of %d values, not shape %v", r.controls, control.Shape())
	}
	return r.transform(control)
}

func (r *root) apply(dst, control []float64) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.program == nil {
		in := graph.Input("control", r.controls)
		program, err := graph.Compile([]graph.Value{in}, []graph.Value{r.transform(in)}, graph.Options{})
		if err != nil {
			return err
		}
		r.program = program
	}
	return r.program.Run([][]float64{control}, [][]float64{dst})
}

func evaluatorOf(c Covariance) *root {
	switch c := c.(type) {
	case *root:
		return c
	case full:
		return c.root
	}
	return &root{size: c.Size(), controls: c.Controls(), transform: c.Transform}
}

// eachColumn visits the columns of the square root in order.
func eachColumn(c Covariance, visit func(j int, column []float64)) error {
	r := evaluatorOf(c)
	unit, column := make([]float64, r.controls), make([]float64, r.size)
	for j := range unit {
		unit[j] = 1
		if r.matrix != nil {
			mat.Col(column, j, r.matrix)
		} else if err := r.apply(column, unit); err != nil {
			return err
		}
		unit[j] = 0
		visit(j, column)
	}
	return nil
}

func variancesOf(c Covariance) ([]float64, error) {
	if known := evaluatorOf(c).variances; known != nil {
		return known, nil
	}
	variances := make([]float64, c.Size())
	return variances, eachColumn(c, func(_ int, column []float64) {
		for i, v := range column {
			variances[i] += v * v
		}
	})
}

// Hybrid returns (1 - weight) times the covariance of static plus weight times that of ensemble.
// Their means are ignored.
func Hybrid(static, ensemble Gaussian, weight float64) (Covariance, error) {
	if !(weight >= 0 && weight <= 1) {
		return nil, fmt.Errorf("the hybrid weight is %g; it must be from 0 to 1", weight)
	}
	static.Mean, ensemble.Mean = nil, nil
	n := max(len(static.Sigmas), len(ensemble.Sigmas))
	for _, c := range []Covariance{static.Covariance, ensemble.Covariance} {
		if c != nil {
			n = c.Size()
		}
	}
	if n == 0 {
		return nil, errors.New("at least one part of a hybrid needs a Covariance")
	}
	first, err := static.Std(n)
	if err != nil {
		return nil, fmt.Errorf("static part of the hybrid: %w", err)
	}
	second, err := ensemble.Std(n)
	if err != nil {
		return nil, fmt.Errorf("ensemble part of the hybrid: %w", err)
	}
	split := static.Controls(n)
	r := &root{size: n, controls: split + ensemble.Controls(n), variances: first}
	for i := range first {
		r.variances[i] = (1-weight)*first[i]*first[i] + weight*second[i]*second[i]
	}
	r.transform = func(control graph.Value) graph.Value {
		return static.Transform(control.Slice(0, 0, split)).MulConst(math.Sqrt(1 - weight)).
			Add(ensemble.Transform(control.Slice(0, split, r.controls)).MulConst(math.Sqrt(weight)))
	}
	return r, nil
}
