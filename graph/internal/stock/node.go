//go:build !cuda

package stock

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"
)

// Node is one node of a user's graph.
type Node struct {
	// Kind is "argument", "weight", "constant", the Go type of a stock op, such as "sumOp", or "" for a user's own op.
	Kind  string
	Args  []*Node
	Shape []int
	Data  []float64 // of a constant
	Name  string    // of an input

	Operator   string // of an elementwise op or a product, as Gorgonia prints it
	Axes       []int  // that the op works along; the permutation of a transpose; those of both factors of a contraction
	Element    []int  // that At takes
	Transposed [2]bool
	Log        bool // of a softmax
	// A slice takes Count elements, Step apart, from Start on.
	Start, Step, Count int
	Window             [2]Window // of pooling, im2col and its adjoint, along the height and the width

	Epsilon        float64 // that a normalisation adds to the variance
	Groups         int
	Mean, Variance []float64 // of each channel, if a batch normalisation does not take them from its operand

	source *gorgonia.Node
}

// Window is how the windows of a convolution lie along one axis.
type Window struct{ Taps, Padding, Stride, Dilation int }

// String names the node's op, or the input.
func (n *Node) String() string {
	if n.source.Op() == nil {
		return fmt.Sprintf("input %q", n.Name)
	}
	return fmt.Sprint(n.source.Op())
}

func kindOf(op gorgonia.Op) string {
	if _, ok := op.(*hook); ok {
		return "hook"
	}
	if op == nil {
		return ""
	}
	if t := reflect.Indirect(reflect.ValueOf(op)).Type(); t.PkgPath() == reflect.TypeFor[gorgonia.Node]().PkgPath() {
		return t.Name()
	}
	return ""
}

// read lists the nodes that y depends on.
func read(x, y *gorgonia.Node, weights []string) ([]*Node, error) {
	var order []*Node
	var inputs []string
	done := map[*gorgonia.Node]*Node{}
	var visit func(*gorgonia.Node) error
	visit = func(source *gorgonia.Node) error {
		if done[source] != nil {
			return nil
		}
		n := &Node{Kind: kindOf(source.Op()), Shape: slices.Clone(source.Shape()), source: source}
		for _, child := range *field[gorgonia.Nodes](source, "children") {
			if err := visit(child); err != nil {
				return err
			}
			n.Args = append(n.Args, done[child])
		}
		done[source], order = n, append(order, n)
		if source.Op() == nil && source != x {
			n.Name = nameOf(source)
			inputs = append(inputs, n.Name)
		}
		switch {
		case n.Name != "" && slices.Contains(weights, n.Name):
			n.Kind = "weight"
			return nil
		case source == x:
			n.Kind = "argument"
			return nil
		case source.Op() == nil || strings.HasPrefix(n.Kind, "constant"):
			return n.readConstant()
		}
		return n.readOp()
	}
	if err := visit(y); err != nil {
		return nil, err
	}
	for _, name := range weights {
		if !slices.Contains(inputs, name) {
			return nil, fmt.Errorf("the result depends on no input named %q; give only weights that are among %q", name, inputs)
		}
	}
	return order, nil
}

func (n *Node) readConstant() (err error) {
	switch name := nameOf(n.source); {
	case n.source.Op() == nil && name == "":
		return fmt.Errorf("an input of shape %v has no name, and Gorgonia merges unnamed inputs of one shape; give each its own with WithName", n.Shape)
	case n.source.Value() == nil:
		return fmt.Errorf("input %q has no value; give it one with WithValue or Let", name)
	}
	n.Kind = "constant"
	n.Data, err = floats(n.source.Value())
	return err
}

// floats copies numbers or booleans, in row-major order.
func floats(v gorgonia.Value) ([]float64, error) {
	var elements []any
	if t, ok := v.(*tensor.Dense); ok && !t.IsScalar() {
		for it := t.Iterator(); len(elements) < t.Size(); {
			i, err := it.Next()
			if err != nil {
				return nil, err
			}
			elements = append(elements, t.Get(i))
		}
	} else {
		elements = []any{v.Data()}
	}
	out := make([]float64, len(elements))
	for i, element := range elements {
		switch e := reflect.ValueOf(element); {
		case e.CanFloat():
			out[i] = e.Float()
		case e.CanInt():
			out[i] = float64(e.Int())
		case e.CanUint():
			out[i] = float64(e.Uint())
		case element == true:
			out[i] = 1
		case element != false:
			return nil, fmt.Errorf("a value holds %v; use dense float64 tensors", v.Dtype())
		}
	}
	return out, nil
}

func (n *Node) readOp() error {
	op := reflect.Indirect(reflect.ValueOf(n.source.Op()))
	number := func(name string) int { return int(op.FieldByName(name).Int()) }
	axis := func(name string) []int { return []int{number(name)} }
	list := func(name string) (axes []int) {
		for _, item := range op.FieldByName(name).Seq2() {
			axes = append(axes, int(item.Int()))
		}
		return axes
	}
	switch n.Kind {
	case "elemUnaryOp", "elemBinOp":
		n.Operator = strings.Fields(n.String())[0]
		if dtype := n.source.Dtype(); dtype != tensor.Float64 && dtype != tensor.Float32 && dtype != tensor.Bool {
			return fmt.Errorf("%s computes with %v; use float64", n, dtype)
		}
	case "dtConvOp":
		if dtype := n.source.Dtype(); dtype != tensor.Float64 && dtype != tensor.Float32 {
			return fmt.Errorf("a conversion to %v has no gradient; use Floor", dtype)
		}
	case "linAlgBinOp":
		n.Operator = [...]string{"matrix", "vector", "inner", "outer", "matrix"}[op.FieldByName("āBinaryOperator").Uint()]
		n.Transposed = [2]bool{op.FieldByName("transA").Bool(), op.FieldByName("transB").Bool()}
	case "sumOp", "maxOp":
		n.Axes = list("along")
	case "transposeOp":
		n.Axes = list("pattern")
	case "softmaxOp":
		n.Axes, n.Log = axis("axis"), op.FieldByName("isLog").Bool()
	case "concatOp", "sizeOp", "byIndicesOp":
		n.Axes = axis("axis")
	case "repeatOp":
		n.Axes = axis("along")
	case "sliceOp", "sliceIncrOp":
		n.Axes = axis("along")
		return n.readSlice(op)
	case "im2colOp", "col2imOp":
		for d, side := range []string{"H", "W"} {
			n.Window[d] = Window{number(strings.ToLower(side)), number("pad" + side), number("stride" + side), number("dilation" + side)}
		}
	case "maxPoolOp", "avgPoolOp": // of four paddings, Gorgonia puts the south and the east before the image
		n.Window = [2]Window{{number("h"), number("padSouth"), number("strideH"), 1}, {number("w"), number("padEast"), number("strideW"), 1}}
	case "atOp":
		n.Element = list("coordinates")
	case "tensordotOp":
		n.Axes = slices.Concat(list("aAxes"), list("bAxes"))
	case "GroupNormOp":
		n.Epsilon, n.Groups = op.FieldByName("epsilon").Float(), number("numGroups")
	case "BatchNormOp":
		if n.Epsilon = op.FieldByName("epsilon").Float(); !op.FieldByName("training").Bool() {
			return n.readStatistics()
		}
	case "dropoutOp":
		if op.FieldByName("probability").Float() != 0 {
			return errors.New("a random op would make the cost and its gradient disagree; give Dropout a probability of 0")
		}
	case "randomOp":
		return errors.New("a random op would make the cost and its gradient disagree; remove it, or draw its values outside the function")
	default:
		if strings.HasSuffix(n.Kind, "DiffOp") {
			return fmt.Errorf("Gorgonia cannot differentiate its gradient op %s again; return the potential, and use graph.Grad", n) //nolint:staticcheck // a name
		}
	}
	return nil
}

func (n *Node) readStatistics() (err error) {
	mean, variance := n.source.Op().(*gorgonia.BatchNormOp).Stats()
	if n.Mean, err = floats(mean); err == nil {
		n.Variance, err = floats(variance)
	}
	return err
}

// readSlice refuses a slice whose shape Gorgonia gets wrong, since the ops after it were built on that shape.
func (n *Node) readSlice(op reflect.Value) error {
	whole, part, axis := n.Args[0].Shape, n.Shape, n.Axes[0]
	n.Step, n.Count = 1, whole[axis]
	if op.FieldByName("Slice").IsNil() {
		return nil
	}
	s := n.source.Op().(tensor.Slice) // the op embeds its bounds
	n.Start, n.Step = s.Start(), max(s.Step(), 1)
	n.Count = (min(s.End(), whole[axis]) - n.Start + n.Step - 1) / n.Step
	if n.Kind == "sliceIncrOp" {
		return nil
	}
	what := fmt.Sprintf("the slice S(%d, %d, %d) along axis %d of shape %v", s.Start(), s.End(), s.Step(), axis, whole)
	switch {
	case tensor.Shape(part).TotalSize()*whole[axis] != tensor.Shape(whole).TotalSize()*n.Count:
		return fmt.Errorf("%s has %d elements along it, but Gorgonia gives it shape %v; select them with ByIndices", what, n.Count, part)
	case len(part) < len(whole) && len(whole) > 1 && s.Step() != 0:
		return fmt.Errorf("%s loses that axis in Gorgonia; index with S(%d), and Reshape to put the axis back", what, n.Start)
	}
	return nil
}
