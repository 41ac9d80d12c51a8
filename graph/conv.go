package graph

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// ConvOptions shapes a convolution. Each list is empty or has one entry per spatial axis.
type ConvOptions struct {
	Stride        []int // between windows; default 1
	Dilation      []int // between the taps of a window; default 1
	InputDilation []int // between input points, with zeros in the gaps; default 1
	Before, After []int // padding, which crops if negative; default 0
	Circular      bool  // pad periodically, not with zeros
	Groups        int   // independent blocks of channels; default 1
}

// convAxis is the geometry along one spatial axis.
type convAxis struct {
	length, window, stride, dilation, spacing, before, count int
}

// Conv correlates v, of shape [..., space..., in], with a kernel of shape [window..., in/groups, out].
// The result has shape [..., space..., out]. It is a gather of the windows and a matrix product.
func (v Value) Conv(kernel Value, o ConvOptions) Value {
	if bad, ok := check("Conv", v, kernel); !ok {
		return bad
	}
	x, k, groups := v.shape(), kernel.shape(), max(o.Groups, 1)
	space := len(k) - 2
	if space < 0 || len(x) <= space || x[len(x)-1] != k[space]*groups || k[space+1]%groups != 0 {
		return Errorf("Conv: shapes %v and %v with %d groups are not [..., space..., in] and [window..., in/groups, out]", x, k, groups)
	}
	batch := x[:len(x)-space-1]
	axes, ok := o.geometry(x[len(batch):len(x)-1], k[:space])
	if !ok {
		return Errorf("Conv: each option in %+v must be empty or have %d entries, and strides and dilations must be positive", o, space)
	}
	counts := make([]int, space)
	for d, a := range axes {
		counts[d] = a.count
	}
	in, out, taps := k[space], k[space+1]/groups, ir.Size(k[:space])
	if bad, ok := checkShape("Conv", slices.Concat(batch, counts, k[:space+1])); !ok {
		return bad
	}
	rows := ir.Size(batch) * ir.Size(counts)
	points := v.Reshape(ir.Size(batch), ir.Size(x[len(batch):len(x)-1]), groups*in)
	windows := points.Take(1, windowIndex(axes, o.Circular)).Reshape(rows, taps, groups, in)
	left := windows.Transpose(2, 0, 1, 3).Reshape(groups, rows, taps*in)
	right := kernel.Reshape(taps*in, groups, out).Transpose(1, 0, 2)
	if groups == 1 {
		right = right.Index(0, 0)
	}
	return left.MatMul(right).Transpose(1, 0, 2).Reshape(slices.Concat(batch, counts, k[space+1:])...)
}

func (o ConvOptions) geometry(lengths, window []int) ([]convAxis, bool) {
	ok := true
	axes := make([]convAxis, len(lengths))
	for d := range axes {
		entry := func(list []int, otherwise int) int {
			if len(list) == len(axes) {
				return list[d]
			}
			ok = ok && len(list) == 0
			return otherwise
		}
		a := convAxis{lengths[d], window[d], entry(o.Stride, 1), entry(o.Dilation, 1), entry(o.InputDilation, 1), entry(o.Before, 0), 0}
		if min(a.stride, a.dilation, a.spacing) < 1 {
			return nil, false
		}
		padded := a.before + max((a.length-1)*a.spacing+1, 0) + entry(o.After, 0)
		if room := padded - (a.window-1)*a.dilation - 1; room >= 0 {
			a.count = room/a.stride + 1
		}
		axes[d] = a
	}
	return axes, ok
}

// source returns the input point under one tap of one window, or -1 for a zero.
func (a convAxis) source(window, tap int, circular bool) int {
	at, period := window*a.stride+tap*a.dilation-a.before, a.length*a.spacing
	if circular && period > 0 {
		at = (at%period + period) % period
	}
	if at < 0 || at >= period || at%a.spacing != 0 {
		return -1
	}
	return at / a.spacing
}

// windowIndex lists the flat input point under every tap of every window.
func windowIndex(axes []convAxis, circular bool) []int {
	index, taps := []int{0}, 1
	for _, a := range axes {
		next := make([]int, 0, len(index)*a.count*a.window)
		for outer := range slices.Chunk(index, max(taps, 1)) {
			for window := range a.count {
				for _, base := range outer {
					for tap := range a.window {
						if at := a.source(window, tap, circular); at < 0 || base < 0 {
							next = append(next, -1)
						} else {
							next = append(next, base*a.length+at)
						}
					}
				}
			}
		}
		index, taps = next, taps*a.window
	}
	return index
}
