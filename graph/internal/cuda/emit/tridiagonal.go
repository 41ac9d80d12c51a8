package emit

import (
	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

// tridiagonal solves one system in each thread, by the Thomas algorithm.
func (e *emitter) tridiagonal(s *plan.Step) error {
	outer, n, inner := ir.Around(s.Node.Shape, s.Node.Axis)
	k := e.kernel()
	var operands [4]string
	for i, in := range s.In {
		if in.Buffer != nil {
			operands[i] = k.reads(e.from(in))
			continue
		}
		var err error
		operands[i] = k.reads(table(e, s.Node.Args[i], func() (band []float64) {
			band, err = ir.Evaluate(s.Node.Args[i], e.interrupt)
			return band
		}))
		if err != nil {
			return err
		}
	}
	blocks := k.each(outer*inner, 0)
	k.line(`ix at = e / %[1]d * %[2]d * %[1]d + e %% %[1]d;
		real ratio = 0, x = 0;
		for (ix j = 0; j < %[2]d; j++, at += %[1]d) {
			const real lower = j > 0 ? %[3]s[at] : 0, pivot = %[4]s[at] - lower * ratio;
			%[7]s[at] = ratio = %[5]s[at] / pivot;
			%[8]s[at] = x = (%[6]s[at] - lower * x) / pivot;
		}
		at -= %[1]d;
		for (ix j = 1; j < %[2]d; j++) {
			at -= %[1]d;
			%[8]s[at] = x = %[8]s[at] - %[7]s[at] * x;
		}
	}`, inner, n, operands[0], operands[1], operands[2], operands[3], k.writes(e.reals(s.Node.Size())), k.writes(e.from(s.Out)))
	k.launch(blocks)
	return nil
}
