//go:build !cuda

package mirror

import (
	"encoding/binary"
	"fmt"
	"hash"

	"github.com/chewxy/hm"
	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// primitive is one ir.Node as a Gorgonia op.
type primitive struct {
	graph  *Graph
	node   *ir.Node
	serial uint32
	wanted []bool // the operands to differentiate against
}

var _ gorgonia.SDOp = (*primitive)(nil)

func (p *primitive) Arity() int           { return len(p.node.Args) }
func (p *primitive) ReturnsPtr() bool     { return false }
func (p *primitive) CallsExtern() bool    { return false }
func (p *primitive) OverwritesInput() int { return -1 }
func (p *primitive) String() string       { return p.node.Op.String() }
func (p *primitive) DiffWRT(int) []bool   { return p.wanted }

// Hashcode differs for any two primitives in a graph, so Gorgonia never takes one for another.
func (p *primitive) Hashcode() uint32 { return p.serial }

func (p *primitive) WriteHash(h hash.Hash) {
	h.Write(binary.LittleEndian.AppendUint32(nil, p.serial))
}

func (p *primitive) Type() hm.Type {
	types := make([]hm.Type, 0, p.Arity()+1)
	for i := range p.node.Args {
		types = append(types, hm.TypeVariable('\u0100'+i))
	}
	return hm.NewFnType(append(types, typeOf(p.node.Shape))...)
}

func typeOf(shape []int) hm.Type {
	if len(shape) == 0 {
		return tensor.Float64
	}
	return gorgonia.TensorType{Dims: len(shape), Of: tensor.Float64}
}

func (p *primitive) InferShape(...gorgonia.DimSizer) (tensor.Shape, error) {
	return tensor.Shape(p.node.Shape).Clone(), nil
}

func (p *primitive) Do(values ...gorgonia.Value) (gorgonia.Value, error) {
	in := make([][]float64, len(values))
	for i, v := range values {
		if in[i] = floats(v); len(in[i]) != p.node.Args[i].Size() {
			return nil, fmt.Errorf("operand %d of %v must be float64 with shape %v", i, p, p.node.Args[i].Shape)
		}
	}
	out, err := p.node.Do(in, p.graph.interrupt)
	if err != nil {
		return nil, p.graph.fail(err)
	}
	return p.graph.value(out, p.node.Shape), nil
}

func (p *primitive) SymDiff(_ gorgonia.Nodes, _, grad *gorgonia.Node) (gorgonia.Nodes, error) {
	g := p.graph
	cotangent, err := g.cotangent(p.node, grad)
	if err != nil {
		return nil, g.fail(err)
	}
	parts, err := p.node.Derive(cotangent, p.wanted)
	if err != nil {
		return nil, g.fail(err)
	}
	out := make(gorgonia.Nodes, len(parts))
	for i, part := range parts {
		if !p.wanted[i] {
			continue
		}
		if out[i], err = g.term(p.node.Args[i], part); err != nil {
			return nil, g.fail(err)
		}
	}
	return out, nil
}

func floats(v gorgonia.Value) []float64 {
	if view, ok := v.(tensor.View); ok && view.IsMaterializable() {
		v = view.Materialize()
	}
	switch data := v.Data().(type) {
	case []float64:
		return data
	case float64:
		return []float64{data}
	}
	return nil
}
