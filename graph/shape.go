package graph

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// Reshape keeps the elements in row-major order. One length may be -1, to stand for what is left.
func (v Value) Reshape(shape ...int) Value {
	if bad, ok := check("Reshape", v); !ok {
		return bad
	}
	to := slices.Clone(shape)
	if d := slices.Index(to, -1); d >= 0 && ir.Size(to) < 0 {
		to[d] = v.Size() / -ir.Size(to)
	}
	if _, ok := checkShape("Reshape", to); !ok || ir.Size(to) != v.Size() {
		return Errorf("Reshape: the %d elements of shape %v do not fill shape %v", v.Size(), v.shape(), shape)
	}
	return Value{n: ir.NewReshape(v.n, to)}
}

// Transpose takes axis d of the result from axis perm[d] of v. Without perm it reverses the axes.
func (v Value) Transpose(perm ...int) Value {
	if bad, ok := check("Transpose", v); !ok {
		return bad
	}
	axes, ok := v.axes(perm)
	if len(perm) == 0 {
		slices.Reverse(axes)
	}
	if !ok || len(axes) != v.Rank() {
		return Errorf("Transpose: %v must list each axis of shape %v once", perm, v.shape())
	}
	return Value{n: ir.NewTranspose(v.n, axes)}
}

// axes resolves distinct axes that may count from the end. None means all.
func (v Value) axes(list []int) ([]int, bool) {
	rank := v.Rank()
	if len(list) == 0 {
		return ir.Axes(rank), true
	}
	var axes []int
	for _, d := range list {
		if d < -rank || d >= rank || slices.Contains(axes, (d+rank)%rank) {
			return nil, false
		}
		axes = append(axes, (d+rank)%rank)
	}
	return axes, true
}

// Broadcast repeats v along new leading axes and along its axes of length 1.
func (v Value) Broadcast(shape ...int) Value {
	if bad, ok := check("Broadcast", v, Full(0, shape...)); !ok {
		return bad
	}
	if common, ok := commonShape(v.shape(), shape); !ok || !slices.Equal(common, shape) {
		return Errorf("Broadcast: shape %v does not stretch to %v; counting from the end, its lengths must be the same or 1", v.shape(), shape)
	}
	return Value{n: ir.NewBroadcast(v.n, slices.Clone(shape))}
}

// Slice keeps the elements from start up to, but without, stop. The axis stays, even with length 1.
// Here and elsewhere, negative axes and bounds count from the end.
func (v Value) Slice(axis, start, stop int) Value { return v.SliceStep(axis, start, stop, 1) }

// SliceStep is Slice, keeping every step-th element.
func (v Value) SliceStep(axis, start, stop, step int) Value {
	return v.along("Slice", axis, func(axis, length int) Value {
		from, to := fromEnd(start, length), fromEnd(stop, length)
		if step < 1 {
			return Errorf("Slice: the step must be positive, not %d; use Reverse to go backwards", step)
		}
		if from < 0 || to < from || to > length {
			return Errorf("Slice: %d:%d is not a range of axis %d in shape %v", start, stop, axis, v.shape())
		}
		step = min(step, length+1)
		return Value{n: ir.NewSlice(v.n, axis, from, step, (to-from+step-1)/step)}
	})
}

func fromEnd(i, length int) int {
	if i < 0 {
		return i + length
	}
	return i
}

// Index keeps element i of an axis, and drops the axis.
func (v Value) Index(axis, i int) Value {
	return v.along("Index", axis, func(axis, length int) Value {
		if i < -length || i >= length {
			return Errorf("Index: axis %d of shape %v has no element %d", axis, v.shape(), i)
		}
		return Value{n: ir.Part(v.n, axis, fromEnd(i, length))}
	})
}

// Reverse flips an axis.
func (v Value) Reverse(axis int) Value {
	return v.along("Reverse", axis, func(axis, length int) Value {
		return Value{n: ir.NewSlice(v.n, axis, length-1, -1, length)}
	})
}

// Pad adds zeros at the ends of an axis.
func (v Value) Pad(axis, before, after int) Value {
	return v.along("Pad", axis, func(axis, length int) Value {
		if before < 0 || after < 0 {
			return Errorf("Pad: widths %d and %d must not be negative; use Slice to shorten an axis", before, after)
		}
		if bad, ok := checkShape("Pad", ir.Resized(v.shape(), axis, before+length+after)); !ok {
			return bad
		}
		return Value{n: ir.NewPad(v.n, axis, before, after)}
	})
}

// Roll moves element i of the last axis to i+shift, periodically. So Roll(1) holds each left neighbour.
func (v Value) Roll(shift int) Value { return v.RollAxis(-1, shift) }

// RollAxis is Roll along any axis.
func (v Value) RollAxis(axis, shift int) Value {
	return v.along("Roll", axis, func(axis, _ int) Value { return Value{n: ir.NewRoll(v.n, axis, shift)} })
}

// Concat joins values along an axis that they have.
func Concat(axis int, vs ...Value) Value {
	if len(vs) == 0 {
		return Errorf("Concat: there is nothing to join")
	}
	if bad, ok := check("Concat", vs...); !ok {
		return bad
	}
	first := vs[0]
	return first.along("Concat", axis, func(axis, length int) Value {
		for _, v := range vs {
			if v.Rank() != first.Rank() || !slices.Equal(ir.Resized(v.shape(), axis, length), first.shape()) {
				return Errorf("Concat: shapes %v and %v may differ only in axis %d", first.shape(), v.shape(), axis)
			}
		}
		return Value{n: ir.NewConcat(axis, nodes(vs)...)}
	})
}

// Stack joins values of one shape along a new axis.
func Stack(axis int, vs ...Value) Value {
	if bad, ok := check("Stack", vs...); !ok {
		return bad
	}
	expanded := make([]Value, len(vs))
	for i, v := range vs {
		if !slices.Equal(v.shape(), vs[0].shape()) {
			return Errorf("Stack: shapes %v and %v must be the same", vs[0].shape(), v.shape())
		}
		if axis < -v.Rank()-1 || axis > v.Rank() {
			return Errorf("Stack: shape %v has no place %d for a new axis", v.shape(), axis)
		}
		expanded[i].n = ir.Expand(v.n, fromEnd(axis, v.Rank()+1))
	}
	return Concat(axis, expanded...)
}

// Gather reads v at a vector of indices along an axis. Indices round down, and one out of range reads zero.
func (v Value) Gather(axis int, index Value) Value {
	if bad, ok := checkIndex("Gather", v, index); !ok {
		return bad
	}
	return v.along("Gather", axis, func(axis, _ int) Value { return Value{n: ir.NewGather(v.n, index.n, axis)} })
}

// Take is Gather at fixed indices.
func (v Value) Take(axis int, index []int) Value {
	data := make([]float64, len(index))
	for i, at := range index {
		data[i] = float64(at)
	}
	return v.Gather(axis, constant("Take", data, []int{len(data)}))
}

// ScatterAdd adds element k of an axis into element index[k] of a zero axis of the given size.
// It is the transpose of Gather, so it drops an index out of range.
func (v Value) ScatterAdd(axis int, index Value, size int) Value {
	if bad, ok := checkIndex("ScatterAdd", v, index); !ok {
		return bad
	}
	return v.along("ScatterAdd", axis, func(axis, length int) Value {
		if index.Size() != length {
			return Errorf("ScatterAdd: axis %d of shape %v needs %d indices, not %d", axis, v.shape(), length, index.Size())
		}
		if bad, ok := checkShape("ScatterAdd", ir.Resized(v.shape(), axis, size)); !ok {
			return bad
		}
		return Value{n: ir.NewScatterAdd(v.n, index.n, axis, size)}
	})
}

func checkIndex(op string, v, index Value) (bad Value, ok bool) {
	if bad, ok = check(op, v, index); ok && index.Rank() != 1 {
		return Errorf("%s: the index has shape %v; reshape it to a vector", op, index.shape()), false
	}
	return bad, ok
}
