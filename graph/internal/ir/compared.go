package ir

import "slices"

// Compared returns the nodes under roots on which a comparison depends.
//
// Such a node may be computed in several loops or programs, and its copies must be equal: otherwise no element
// equals the maximum, or an adjoint takes another branch than its forward pass did. So it is rounded as it was
// written, with no regrouping and no fused multiply-add.
func Compared(roots []*Node) map[*Node]bool {
	compared := map[*Node]bool{}
	for _, n := range slices.Backward(Sort(roots, nil)) {
		for i, a := range n.Args {
			if compared[n] || n.Op.role(i).branches() {
				compared[a] = true
			}
		}
	}
	return compared
}
