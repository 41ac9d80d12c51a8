package lower

import (
	"slices"
	"strconv"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
)

// integers flattens a list, an array or a dense attribute. An absent one is empty.
func integers(op *mlir.Op, name string) []int { return flatten(op.Attributes[name], name) }

func flatten(a mlir.Attribute, name string) []int {
	var out []int
	if d := a.Dense; d != nil {
		require(a.Unparsed == "" && d.Type.Size() <= 2*mlir.MaxRank, "%s is not a short list of integers", name)
		for i := range d.Type.Size() {
			x := d.Re[i%len(d.Re)]
			require(-mlir.MaxElements <= x && x <= mlir.MaxElements, "%s is out of range", name)
			out = append(out, int(x))
		}
	}
	for _, item := range a.List {
		out = append(out, flatten(item, name)...)
	}
	switch a.Text {
	case "":
		return out
	case "true":
		return []int{1}
	case "false":
		return []int{0}
	}
	n, err := strconv.Atoi(a.Text)
	require(err == nil && -mlir.MaxElements <= n && n <= mlir.MaxElements, "%s holds %q, not a small integer", name, mlir.Clip(a.Text))
	return []int{n}
}

// integersOr reads exactly n integers, or repeats a default if the attribute is absent.
func integersOr(op *mlir.Op, name string, n, fallback int) []int {
	values := integers(op, name)
	if len(values) == 0 {
		return slices.Repeat([]int{fallback}, n)
	}
	require(len(values) == n, "%s must have %d entries", name, n)
	return values
}

func integerOr(op *mlir.Op, name string, fallback int) int {
	return integersOr(op, name, 1, fallback)[0]
}

func flag(op *mlir.Op, name string) bool { return integerOr(op, name, 0) != 0 }

// exactly reads an attribute that must be present, with n entries.
func exactly(op *mlir.Op, name string, n int) []int {
	values := integers(op, name)
	require(len(values) == n, "%s must have %d entries", name, n)
	return values
}

// positive reads n strides, dilations or counts, which default to 1.
func positive(op *mlir.Op, name string, n int) []int {
	values := integersOr(op, name, n, 1)
	require(n == 0 || slices.Min(values) > 0, "%s must be positive", name)
	return values
}

// axes reads distinct axes of an array of the given rank.
func axes(op *mlir.Op, name string, rank int) []int {
	values := integers(op, name)
	requireAxes(values, name, rank)
	return values
}

func requireAxes(values []int, name string, rank int) {
	require(len(otherAxes(rank, values)) == rank-len(values), "%s must be distinct axes below %d", name, rank)
}

func oneAxis(op *mlir.Op, name string, rank int) int {
	exactly(op, name, 1)
	return axes(op, name, rank)[0]
}

func requireOperands(in []tensor, n int) { require(len(in) == n, "it takes %d operands", n) }

func requireRegions(op *mlir.Op, n int) { require(len(op.Regions) == n, "it takes %d regions", n) }

// requireAlike checks that tensors have one element type and one shape.
func requireAlike(ts ...tensor) {
	for _, t := range ts {
		require(t.Element == ts[0].Element && slices.Equal(t.shape, ts[0].shape), "its operands differ in type or shape")
	}
}
