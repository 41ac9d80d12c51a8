package graph

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/mirror"
)

// Grad returns the gradient of the scalar y with respect to each of wrt.
func Grad(y Value, wrt ...Value) []Value {
	if y.Size() != 1 {
		y = Errorf("Grad: shape %v is not a scalar; sum it, or use VJP", y.shape())
	}
	return VJP([]Value{y}, []Value{Full(1, y.shape()...)}, wrt)
}

// VJP applies the adjoint: it returns the cotangent of each of wrt, given one for each of outputs.
// Any Value that is not constant may be in wrt, and each counts as independent of the others.
func VJP(outputs, cotangents, wrt []Value) []Value {
	if bad, ok := check("VJP", slices.Concat(outputs, wrt, []Value{paired("VJP", outputs, cotangents), variable("VJP", wrt)})...); !ok {
		return slices.Repeat([]Value{bad}, len(wrt))
	}
	grads, err := mirror.Backpropagate(nodes(outputs), nodes(cotangents), nodes(wrt))
	if err != nil {
		return slices.Repeat([]Value{Errorf("VJP: %w", err)}, len(wrt))
	}
	return values(grads)
}

// JVP applies the tangent-linear model: it returns the tangent of each of outputs, given one for each of wrt.
func JVP(outputs, wrt, tangents []Value) []Value {
	if bad, ok := check("JVP", slices.Concat(outputs, []Value{paired("JVP", wrt, tangents), variable("JVP", wrt)})...); !ok {
		return slices.Repeat([]Value{bad}, len(outputs))
	}
	// The adjoint is linear in its cotangents, and the adjoint of that linear map is the tangent.
	cotangents := placeholders("cotangent", outputs)
	return VJP(VJP(outputs, cotangents, wrt), tangents, cotangents)
}

// Batch maps f over the leading axis of args. It calls f once, with that axis left out of every argument,
// and adds it to every result. Values that f takes from elsewhere are shared by all members.
// After a mistake it still returns as many Values as f does.
func Batch(f func(args []Value) []Value, args ...Value) []Value {
	size, bad := batchSize(args)
	inputs, members := make([]Value, len(args)), map[*ir.Node]*ir.Node{}
	for i, a := range args {
		if inputs[i] = bad; bad.err == nil {
			inputs[i] = Input("member", a.shape()[1:]...)
			members[inputs[i].n] = a.n
		}
	}
	outputs := f(inputs)
	if bad.err == nil {
		bad, _ = check("Batch", outputs...)
	}
	if bad.err != nil {
		return slices.Repeat([]Value{bad}, len(outputs))
	}
	return values(ir.Batch(nodes(outputs), members, size))
}

func batchSize(args []Value) (int, Value) {
	if bad, ok := check("Batch", args...); !ok {
		return 0, bad
	}
	if len(args) == 0 {
		return 0, Errorf("Batch: there is no argument to map over")
	}
	for _, a := range args {
		if a.Rank() == 0 || a.n.Shape[0] == 0 || a.n.Shape[0] != args[0].n.Shape[0] {
			return 0, Errorf("Batch: shapes %v and %v must start with the same number of members, at least 1", args[0].shape(), a.shape())
		}
	}
	return args[0].n.Shape[0], Value{}
}

// Substitute returns outputs with each of from replaced by the Value of the same shape in to.
func Substitute(outputs, from, to []Value) []Value {
	const op = "Substitute"
	if bad, ok := check(op, slices.Concat(outputs, []Value{paired(op, from, to), variable(op, from)})...); !ok {
		return slices.Repeat([]Value{bad}, len(outputs))
	}
	with := map[*ir.Node]*ir.Node{}
	for i, v := range from {
		with[v.n] = to[i].n
	}
	return values(ir.Substitute(nodes(outputs), with))
}

func placeholders(name string, like []Value) []Value {
	out := make([]Value, len(like))
	for i, v := range like {
		out[i] = Input(name, v.shape()...)
	}
	return out
}

// paired carries an error unless a and b match in number and shapes.
func paired(op string, a, b []Value) Value {
	if bad, ok := check(op, slices.Concat(a, b)...); !ok {
		return bad
	}
	if len(a) != len(b) {
		return Errorf("%s: %d values are paired with %d", op, len(a), len(b))
	}
	for i := range a {
		if !slices.Equal(a[i].shape(), b[i].shape()) {
			return Errorf("%s: value %d has shape %v, but is paired with shape %v", op, i, a[i].shape(), b[i].shape())
		}
	}
	return Scalar(0)
}

// variable carries an error if one of vs is constant. Constants fold as they are used, so their uses cannot be traced.
func variable(op string, vs []Value) Value {
	for i, v := range vs {
		if v.n != nil && v.n.Fixed && v.Size() > 0 {
			return Errorf("%s: value %d is a constant, where a variable is needed; make it an Input", op, i)
		}
	}
	return Scalar(0)
}
