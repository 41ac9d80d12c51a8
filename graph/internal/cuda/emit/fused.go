package emit

import (
	"fmt"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

// fused runs all the boxes of a step in one launch.
func (e *emitter) fused(loops []plan.Loop) {
	k, blocks := e.kernel(), make([]int, len(loops))
	for i, l := range loops {
		blocks[i] = Blocks(ir.Size(l.Extents))
	}
	k.launch(k.dispatch(blocks, func(i, first int) {
		l := loops[i]
		k.each(ir.Size(l.Extents), first)
		k.coordinates("e", l.Extents, ir.Axes(len(l.Extents)))
		k.code(l)
		k.line("}")
	}))
}

// code writes the body of a loop. It accumulates in the variables sum0, sum1 and so on.
func (k *kernel) code(l plan.Loop) {
	sums := 0
	for i, in := range l.Code {
		args := make([]string, len(in.Args))
		for j, a := range in.Args {
			args[j] = fmt.Sprint("v", a)
		}
		at := position(in.Access.Offset, in.Access.Strides)
		switch in.Kind {
		case plan.Load:
			k.line("const real v%d = %s[%s];", i, k.reads(k.buffer(in.Access.Buffer)), at)
		case plan.Number:
			k.line("const real v%d = %s;", i, k.literal(in.Value))
		case plan.Compute:
			k.line("const real v%d = %s;", i, k.compute(in, args))
		case plan.Store:
			k.line("%s[%s] = %s;", k.writes(k.buffer(in.Access.Buffer)), at, args[0])
		case plan.Accumulate:
			k.combine(in.Op, fmt.Sprint("sum", sums), args[0])
			sums++
		}
	}
}

func (k *kernel) combine(op ir.Op, into, value string) {
	k.line("%s = %s;", into, k.apply(op, into, value))
}
