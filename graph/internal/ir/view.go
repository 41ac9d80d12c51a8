package ir

import "slices"

// View locates the elements of an array in flat memory.
type View struct {
	Offset  int
	Strides []int
}

// Contiguous is the row-major view of a shape.
func Contiguous(shape []int) View { return View{Strides: Strides(shape)} }

// Stretched repeats the axes that have length 1 in shape.
func (v View) Stretched(shape []int) View {
	v.Strides = slices.Clone(v.Strides)
	for d, n := range shape {
		if n == 1 {
			v.Strides[d] = 0
		}
	}
	return v
}

// Through turns a view of the operand of an affine node into one of the node.
// It fails for a Reshape that merges axes which are not evenly spaced.
func (v View) Through(n *Node) (View, bool) { return ops[n.Op].view(v, n) }

func viewReshape(v View, n *Node) (View, bool)   { return v.Reshaped(n.Args[0].Shape, n.Shape) }
func viewBroadcast(v View, n *Node) (View, bool) { return v.Stretched(n.Args[0].Shape), true }

func viewTranspose(v View, n *Node) (View, bool) {
	return View{v.Offset, Permuted(v.Strides, n.Ints)}, true
}

func viewSlice(v View, n *Node) (View, bool) {
	stride := v.Strides[n.Axis]
	return View{v.Offset + n.Ints[0]*stride, Resized(v.Strides, n.Axis, n.Ints[1]*stride)}, true
}

// Reshaped views the same elements in another shape, if strides can.
func (v View) Reshaped(from, to []int) (View, bool) {
	strides := make([]int, len(to))
	next := len(from) - 1
	left, stride := 1, 1 // the run of evenly spaced elements not yet given to an axis
	for d := len(to) - 1; d >= 0; d-- {
		for ; left%to[d] != 0; next-- {
			switch {
			case from[next] == 1:
			case left == 1:
				left, stride = from[next], v.Strides[next]
			case v.Strides[next] == left*stride:
				left *= from[next]
			default:
				return View{}, false
			}
		}
		strides[d] = stride
		left, stride = left/to[d], stride*to[d]
	}
	return View{v.Offset, strides}, true
}

// each calls f with the row-major number and the location of every element.
func (v View) each(shape []int, f func(i, at int)) {
	index, at := make([]int, len(shape)), v.Offset
	for i := range Size(shape) {
		f(i, at)
		for d := len(shape) - 1; d >= 0; d-- {
			at += v.Strides[d]
			if index[d]++; index[d] < shape[d] {
				break
			}
			at -= shape[d] * v.Strides[d]
			index[d] = 0
		}
	}
}

// Piece says that element i of an axis, for Start <= i < End, is element i+Shift of an operand.
type Piece struct {
	Start, End, Shift int
	Arg               int // -1 for zeros
}

// Pieces covers the axis of a Pad, Roll or Concat, in order. Some may be empty.
func (n *Node) Pieces() []Piece { return ops[n.Op].pieces(n) }

func padPieces(n *Node) []Piece {
	start, end := n.Ints[0], n.Ints[0]+n.Args[0].Shape[n.Axis]
	return []Piece{{0, start, 0, -1}, {start, end, -start, 0}, {end, n.Shape[n.Axis], 0, -1}}
}

func rollPieces(n *Node) []Piece {
	shift, length := n.Ints[0], n.Shape[n.Axis]
	return []Piece{{0, shift, length - shift, 0}, {shift, length, -shift, 0}}
}

func concatPieces(n *Node) []Piece {
	pieces, start := make([]Piece, len(n.Args)), 0
	for i, a := range n.Args {
		pieces[i] = Piece{start, start + a.Shape[n.Axis], -start, i}
		start = pieces[i].End
	}
	return pieces
}
