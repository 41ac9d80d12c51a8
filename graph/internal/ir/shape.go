package ir

import "slices"

// Size is the number of elements in a shape.
func Size(shape []int) int {
	size := 1
	for _, d := range shape {
		size *= d
	}
	return size
}

// Strides returns the row-major strides of a shape.
func Strides(shape []int) []int {
	strides := make([]int, len(shape))
	for d, s := len(shape)-1, 1; d >= 0; d-- {
		strides[d], s = s, s*shape[d]
	}
	return strides
}

// Around splits a shape into the sizes before, of and after an axis.
func Around(shape []int, axis int) (outer, n, inner int) {
	return Size(shape[:axis]), shape[axis], Size(shape[axis+1:])
}

// Resized returns shape with another length along one axis.
func Resized(shape []int, axis, length int) []int {
	shape = slices.Clone(shape)
	shape[axis] = length
	return shape
}

// The shape rules.

func sameShape(n *Node) []int       { return n.Args[0].Shape }
func givenShape(n *Node) []int      { return n.Ints }
func transposedShape(n *Node) []int { return Permuted(n.Args[0].Shape, n.Ints) }
func slicedShape(n *Node) []int     { return Resized(n.Args[0].Shape, n.Axis, n.Ints[2]) }
func indexedShape(n *Node) []int    { return Resized(n.Args[0].Shape, n.Axis, n.Ints[0]) }

func paddedShape(n *Node) []int {
	shape := n.Args[0].Shape
	return Resized(shape, n.Axis, n.Ints[0]+shape[n.Axis]+n.Ints[1])
}

func joinedShape(n *Node) []int {
	length := 0
	for _, a := range n.Args {
		length += a.Shape[n.Axis]
	}
	return Resized(n.Args[0].Shape, n.Axis, length)
}

func reducedShape(n *Node) []int {
	shape := slices.Clone(n.Args[0].Shape)
	for _, d := range n.Ints {
		shape[d] = 1
	}
	return shape
}

func productShape(n *Node) []int {
	last := len(n.Args[0].Shape) - 1
	return Resized(n.Args[0].Shape, last, n.Args[1].Shape[last])
}

func signalShape(n *Node) []int   { return slices.Concat(untransformed(n), n.Ints) }
func spectrumShape(n *Node) []int { return slices.Concat(untransformed(n), []int{2}, n.Ints) }
func untransformed(n *Node) []int { return n.Args[0].Shape[:len(n.Args[0].Shape)-len(n.Ints)] }

func halfSpectrumShape(n *Node) []int {
	shape := spectrumShape(n)
	shape[len(shape)-1] = shape[len(shape)-1]/2 + 1
	return shape
}
