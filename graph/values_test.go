package graph

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gorgonia.org/tensor"
)

// TestKnownValues pins the meaning of the array ops, on which the back ends could otherwise agree wrongly.
func TestKnownValues(t *testing.T) {
	x := Input("x", 2, 3)
	row, root := x.Index(0, 0), math.Sqrt(3)/2
	flipped := tensor.New(tensor.WithShape(2, 2), tensor.WithBacking([]float64{1, 2, 3, 4}))
	require.NoError(t, flipped.T())
	for name, c := range map[string]struct {
		v    Value
		want []float64
	}{
		"roll":        {x.Roll(1), []float64{3, 1, 2, 6, 4, 5}},
		"transpose":   {x.Transpose(), []float64{1, 4, 2, 5, 3, 6}},
		"reverse":     {x.Reverse(1).Slice(1, 0, -1), []float64{3, 2, 6, 5}},
		"pad":         {row.Pad(0, 1, 2), []float64{0, 1, 2, 3, 0, 0}},
		"stack":       {Stack(-1, row, row.Neg()), []float64{1, -1, 2, -2, 3, -3}},
		"reductions":  {Concat(0, x.Sum(0), x.Mean(1), x.Prod(1), x.ReduceMax(1)), []float64{5, 7, 9, 2, 5, 6, 120, 3, 6}},
		"empty":       {x.Slice(1, 1, 1).Sum(1).Add(x.Slice(1, 0, 0).Prod(1)), []float64{1, 1}},
		"take":        {row.Take(0, []int{2, -1, 0, 3}), []float64{3, 0, 1, 0}},
		"scatter":     {row.ScatterAdd(0, Const([]float64{1, 7, 1}), 2), []float64{0, 4}},
		"matmul":      {Concat(0, x.MatMul(row), row.MatMul(x.Transpose())), []float64{14, 32, 14, 32}},
		"rfft":        {Concat(0, row.RFFT(1).Re, row.RFFT(1).Im), []float64{6, -1.5, 0, root}},
		"irfft":       {x.RFFT(2).IRFFT(2, 3), []float64{1, 2, 3, 4, 5, 6}},
		"ifft":        {Complex{x, row}.FFT(2).IFFT(2).Im, []float64{1, 2, 3, 1, 2, 3}},
		"sine":        {x.SineTransform(0), []float64{5 * root, 7 * root, 9 * root, -3 * root, -3 * root, -3 * root}},
		"tridiagonal": {SolveTridiagonal(0, Scalar(1), Scalar(4), Scalar(2), Const([]float64{8, 15, 14}).Mul(row.Index(0, 0))), []float64{1, 2, 3}},
		"periodic":    {row.Stencil([][]float64{{1, 0, 10}}, Periodic), []float64{23, 31, 12}},
		"interior":    {x.Stencil([][]float64{{1, 0, 10}}, Interior), []float64{31, 64}},
		"zero wall":   {x.Stencil([][]float64{{1}, {0}, {10}}, ZeroWall), []float64{40, 50, 60, 1, 2, 3}},
		"substitute":  {Substitute([]Value{row.Square()}, []Value{row}, []Value{x.Index(0, 1)})[0], []float64{16, 25, 36}},
		"tensor":      {FromTensor(flipped), []float64{1, 3, 2, 4}},
		"matrix":      {FromMatrix(mat.NewDense(2, 2, []float64{1, 2, 3, 4}).T()), []float64{1, 3, 2, 4}},
		"ties":        {Grad(x.Max(Scalar(3)).Sum().Add(x.Min(Scalar(5)).ReduceMax()), x)[0], []float64{0, 0, 0.5, 1, 1.25, 1}},
		"stopped":     {Grad(row.Mul(row.StopGradient()).Add(row.Floor()).Add(row.Rem(Scalar(7))).Sum(), row)[0], []float64{2, 3, 4}},
	} {
		for _, backend := range []Backend{CPU, Reference} {
			got := evaluate(t, []Value{x}, []Value{c.v}, Options{Backend: backend}, []float64{1, 2, 3, 4, 5, 6})
			require.LessOrEqual(t, scaledError(got, [][]float64{c.want}), 1e-14, name)
		}
	}
}

func TestConvMatchesDirectSums(t *testing.T) {
	const rows, cols, in, out, groups = 5, 7, 4, 6, 2
	x, w := Input("x", rows, cols, in), Input("w", 2, 3, in/groups, out)
	data := newNumbers(1).arrays([]Value{x, w}, 0)
	for _, circular := range []bool{false, true} {
		y := x.Conv(w, ConvOptions{
			Stride: []int{2, 1}, Dilation: []int{1, 2}, InputDilation: []int{2, 1},
			Before: []int{1, 2}, After: []int{2, -1}, Circular: circular, Groups: groups,
		})
		require.Equal(t, []int{6, 4, out}, y.Shape())
		want := make([]float64, y.Size())
		for k := range want {
			i, j, o := k/out/4, k/out%4, k%out
			for tap := range 6 * in / groups {
				p, q, c := 2*i+tap/6-1, j+2*(tap/2%3)-2, o/3*2+tap%2
				if circular {
					p, q = (p+2*rows)%(2*rows), (q+cols)%cols
				}
				if p >= 0 && p%2 == 0 && p/2 < rows && q >= 0 && q < cols {
					want[k] += data[0][(p/2*cols+q)*in+c] * data[1][tap*out+o]
				}
			}
		}
		require.LessOrEqual(t, scaledError(evaluate(t, []Value{x, w}, []Value{y}, Options{}, data...), [][]float64{want}), 1e-13, "conv")
	}
}
