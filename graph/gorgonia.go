//go:build !cuda

package graph

import (
	"maps"
	"slices"

	"gorgonia.org/gorgonia"

	"github.com/reckon-da/reckon/graph/internal/mirror"
	"github.com/reckon-da/reckon/graph/internal/stock"
)

// Node returns v as a float64 node of a new Gorgonia graph, which Gorgonia's own ops can extend,
// differentiate and run. The graph's ByName finds each Input.
func (v Value) Node() (*gorgonia.Node, error) {
	if bad, ok := check("Node", v); !ok {
		return nil, bad.err
	}
	return mirror.Export(v.n)
}

// FromGorgonia turns a function written with Gorgonia's own ops into one on Values, which serves as
// dynamics, observation operator or decoder.
//
// f gets a float64 node of its argument's shape. It is called several times, one call at a time, and must
// build the same graph in x.Graph() each time. Its other inputs need values, which are taken as constants.
//
// Arithmetic, products, convolutions, pooling, normalisation, sums, maxima, softmax, slices and other rearrangements
// become primitives, and are as fast as native code. Any other op, a user's own included, runs on the tape machine:
// slowly, on one thread, with Gorgonia's gradient for it, and with no second derivative. Its tangent at a new point
// costs one gradient for each element of its result. Random ops are refused.
//
// BatchNorm uses the statistics of its operand, and does not update its running ones. After SetTraining(false) it
// uses those. Pooling gives Gorgonia's values, so AveragePool2D divides by the width of the image, not by the size
// of the window, and AveragePool1D takes maxima.
//
// Faults of Gorgonia v0.9.18 either are repaired or poison the result with an error that gives the remedy:
//
//   - Constants and ops that it would merge, because their printed forms or hashes agree, are kept apart.
//   - An input with no name is refused. Inputs with one name are one input, as always in Gorgonia.
//   - A strided slice that it would cut short is refused.
//   - S(i) drops its axis, and so does S(i, i+1), which Gorgonia makes the same thing. Any other range of one
//     element is refused, unless it is of a vector. A result that lost axes of length 1 in this way, and
//     otherwise has the argument's shape, gets them back.
//   - GroupNorm of large groups, At, and reductions along the third of four axes are right.
//   - f may call gorgonia.Grad once, and Reckon differentiates the result correctly. A second call is refused.
func FromGorgonia(f func(x *gorgonia.Node) (*gorgonia.Node, error)) func(x Value) Value {
	withWeights := FromGorgoniaWithWeights(f)
	return func(x Value) Value { return withWeights(x, nil) }
}

// FromGorgoniaWithWeights is [FromGorgonia] for a function whose weights are Values, such as the parameters of a
// model, so that they can be estimated. Each of weights replaces the input that has its name, whatever value f gave
// it, and has its shape or is a vector of its size. The result must depend on all of them.
func FromGorgoniaWithWeights(f func(x *gorgonia.Node) (*gorgonia.Node, error)) func(x Value, weights map[string]Value) Value {
	return func(x Value, weights map[string]Value) Value {
		names, operands := slices.Sorted(maps.Keys(weights)), []Value{x}
		for _, name := range names {
			operands = append(operands, weights[name])
		}
		if bad, ok := check("FromGorgonia", operands...); !ok {
			return bad
		}
		list, err := stock.Trace(f, x.Shape(), names)
		if err != nil {
			return Errorf("FromGorgonia: %w", err)
		}
		lowered, dropped := map[*stock.Node]Value{}, false
		var y Value
		for _, n := range list {
			var args []Value
			switch n.Kind {
			case "argument":
				args = []Value{x}
			case "weight":
				args = []Value{weights[n.Name]}
			}
			for _, a := range n.Args {
				args = append(args, lowered[a])
			}
			// Gorgonia is loose about axes of length 1, and the ops that follow were built on its shapes.
			if y = lowerStock(n, args).Reshape(n.Shape...); y.err != nil {
				return Errorf("FromGorgonia: in %v: %w", n, y.err)
			}
			lowered[n], dropped = y, dropped || n.Kind == "sliceOp" && y.Rank() < args[0].Rank()
		}
		if dropped && y.Rank() < x.Rank() && slices.Equal(longAxes(y), longAxes(x)) {
			return y.Reshape(x.shape()...)
		}
		return y
	}
}

func longAxes(v Value) []int { return slices.DeleteFunc(v.Shape(), func(n int) bool { return n == 1 }) }
