package ensemble

import (
	"reflect"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// Observe passes indices and weights as data, so that a network that moves needs no new kernels.
// The index -1 pads them: it reads zero, and adds nowhere.
func (d *device) Observe(g *operators.Group, dst linalg.Matrix) error {
	var values linalg.Matrix
	var err error
	switch h := g.Operator.(type) {
	case nil:
		values, err = d.pick(g.Indices, dst.Cols)
	case *operators.Sparse:
		values, err = d.multiply(h, g.Indices, dst.Cols)
	default:
		values, err = d.apply(h, g.Indices, dst.Cols)
	}
	if err == nil {
		dst.Copy(values.Columns(0, dst.Cols))
	}
	return err
}

// listed returns count indices, which are all of them if indices is nil, and then padding.
func listed(indices []int, count int) []float64 {
	list := slices.Repeat([]float64{-1}, roundUp(count))
	for j := range count {
		if list[j] = float64(j); indices != nil {
			list[j] = float64(indices[j])
		}
	}
	return list
}

func (d *device) pick(indices []int, count int) (linalg.Matrix, error) {
	list := listed(indices, count)
	return d.fetch(d.Members, len(list), sized{name: "pick", a: len(list)}, func() recipe {
		x, index := d.members(), graph.Input("index", len(list))
		return recipe{inputs: []graph.Value{x, index}, output: x.Gather(1, index)}
	}, list)
}

func (d *device) multiply(h *operators.Sparse, indices []int, count int) (linalg.Matrix, error) {
	list := listed(indices, count)
	var from, to []int
	var weights []float64
	for j, row := range list[:count] {
		index, weight := h.Row(int(row))
		from, to, weights = append(from, index...), append(to, slices.Repeat([]int{j}, len(index))...), append(weights, weight...)
	}
	terms := roundUp(len(weights))
	return d.fetch(d.Members, len(list), sized{"multiply", len(list), terms}, func() recipe {
		x, from, to, weights := d.members(), graph.Input("from", terms), graph.Input("to", terms), graph.Input("weights", terms)
		return recipe{inputs: []graph.Value{x, from, to, weights}, output: x.Gather(1, from).Mul(weights).ScatterAdd(1, to, len(list))}
	}, listed(from, len(from)), listed(to, len(to)), append(weights, make([]float64, terms-len(weights))...))
}

// apply picks on the host, since an index need not be exact in the precision of the operator.
func (d *device) apply(h operators.Operator, indices []int, count int) (linalg.Matrix, error) {
	var key any
	if reflect.ValueOf(h).Comparable() {
		key = h
	}
	all, err := d.fetch(d.Members, h.Outputs(), key, func() recipe {
		member := graph.Input("member", d.Width)
		values := h.Apply(member.Slice(0, 0, d.Size)).Reshape(h.Outputs())
		return recipe{[]graph.Value{member}, values, graph.Options{Precision: d.precision, Batch: d.Members}}
	})
	if err != nil || indices == nil {
		return all, err
	}
	picked := linalg.New(d.Members, count)
	for i := range d.Members {
		for j, at := range indices {
			picked.Row(i)[j] = all.Row(i)[at]
		}
	}
	return picked, nil
}
