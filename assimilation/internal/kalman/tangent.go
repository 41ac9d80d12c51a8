package kalman

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/fields/prob"
)

// tangent carries perturbations of the state and of its noise through a model step.
type tangent struct {
	model   *filtering.Model
	runner  filtering.Runner
	kernels map[*filtering.Kernel]*filtering.Kernel

	errorMean []float64
	errorRoot linalg.Matrix

	// A batch has room for a full root and every source of noise.
	directions []linalg.Matrix
	output     linalg.Matrix
	point      [][]float64
}

// RootRows returns a Gaussian's square root with a perturbation in each row.
func RootRows(g prob.Gaussian, n int) (linalg.Matrix, error) {
	columns, err := g.Root(n)
	if err != nil {
		return linalg.Matrix{}, err
	}
	raw := linalg.Matrix(columns.RawMatrix())
	rows := linalg.New(raw.Cols, raw.Rows)
	for i := range rows.Rows {
		raw.Column(rows.Row(i), i)
	}
	return rows, nil
}

func (t *tangent) init(model *filtering.Model) error {
	t.model, t.kernels, t.runner.Compute = model, map[*filtering.Kernel]*filtering.Kernel{}, model.Compute
	sizes := []int{model.Width()}
	if model.Draws() > 0 {
		sizes = append(sizes, model.Draws())
	}
	if g, ok := prob.AsGaussian(model.Error); ok {
		root, err := RootRows(g, model.Size())
		if err != nil {
			return err
		}
		t.errorMean, t.errorRoot = g.Mean, new(linalg.Orthogonal).Compress(root).Clone()
		sizes = append(sizes, model.Size())
	}
	batch := model.Width() + t.noiseRows()
	for _, size := range sizes {
		t.directions, t.point = append(t.directions, linalg.New(batch, size)), append(t.point, make([]float64, size))
	}
	t.output = linalg.New(batch, model.Width())
	return nil
}

func (t *tangent) noiseRows() int { return t.model.Draws() + t.errorRoot.Rows }

// advance steps mean in place. It fills dst with the images of the rows of root, and then those of the noise.
func (t *tangent) advance(s filtering.Step, mean []float64, root, dst linalg.Matrix) error {
	k, shared, err := t.model.Kernel(s)
	if err != nil {
		return err
	}
	if t.kernels[k] == nil {
		t.kernels[k] = k.Tangent()
	}
	scale, last := t.model.ErrorScale(s), len(t.point)-1
	copy(t.point[0], mean)
	if t.errorMean != nil {
		floats.ScaleTo(t.point[last], scale, t.errorMean)
	}
	var arguments [][]float64
	for _, d := range t.directions[1:] {
		arguments = append(arguments, d.Data)
	}
	arguments = append(append(arguments, t.point...), shared...)
	for first := 0; first < dst.Rows; first += t.output.Rows {
		count := min(t.output.Rows, dst.Rows-first)
		for _, d := range t.directions {
			clear(d.Data)
		}
		for i := range count {
			switch noise := first + i - root.Rows; {
			case noise < 0:
				copy(t.directions[0].Row(i), root.Row(first+i))
			case noise < t.model.Draws():
				t.directions[1].Row(i)[noise] = 1
			default:
				floats.ScaleTo(t.directions[last].Row(i), scale, t.errorRoot.Row(noise-t.model.Draws()))
			}
		}
		if err := t.runner.Run(t.kernels[k], t.output.Rows, t.output.Data, t.directions[0].Data, arguments...); err != nil {
			return err
		}
		dst.Block(first, first+count).Copy(t.output.Block(0, count))
	}
	return t.runner.Run(k, 1, mean, t.point[0], arguments[last+1:]...)
}

// IsAffine reports whether k is affine in its own inputs, by comparing its derivative at points near and far.
func IsAffine(k *filtering.Kernel, shared [][]float64, runner *filtering.Runner) (bool, error) {
	rng := filtering.NewStreams(0).At(filtering.Probing, 0, 0)
	random := func(scale float64) (inputs [][]float64) {
		for _, v := range k.Own {
			values := make([]float64, v.Size())
			for i := range values {
				values[i] = scale * rng.NormFloat64()
			}
			inputs = append(inputs, values)
		}
		return inputs
	}
	derivative, direction := k.Tangent(), random(1)
	if err := derivative.Output.Err(); err != nil {
		return false, err
	}
	var reference []float64
	for _, scale := range []float64{1, 1, 1e-3, 1e2, 1e2, 1e6} {
		slope := make([]float64, derivative.Output.Size())
		arguments := append(append(direction[1:len(direction):len(direction)], random(scale)...), shared...)
		if err := runner.Run(derivative, 1, slope, direction[0], arguments...); err != nil {
			return false, err
		}
		if reference == nil {
			reference = slope
		}
		for i, v := range slope {
			if !(math.Abs(v-reference[i]) <= 1e-9*math.Abs(v)) {
				return false, nil
			}
		}
	}
	return true, nil
}
