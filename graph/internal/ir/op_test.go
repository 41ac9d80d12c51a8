package ir

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestARowThatLacksARuleIsFound(t *testing.T) {
	assert.Equal(t, "name", primitive{}.missing())
	for rule, c := range map[string]struct {
		op     Op
		remove func(*primitive)
	}{
		"kind":                            {MatMul, func(p *primitive) { p.kind = 0 }},
		"operands":                        {MatMul, func(p *primitive) { p.operands = nil }},
		"shape rule":                      {MatMul, func(p *primitive) { p.shape = nil }},
		"definition":                      {MatMul, func(p *primitive) { p.define = nil }},
		"batching rule":                   {MatMul, func(p *primitive) { p.batch = nil }},
		"derivative":                      {Cosh, func(p *primitive) { p.derive = nil }},
		"scalar function":                 {Cosh, func(p *primitive) { p.scalar = nil }},
		"view":                            {Slice, func(p *primitive) { p.view = nil }},
		"pieces":                          {Roll, func(p *primitive) { p.pieces = nil }},
		"combiner with a neutral operand": {ReduceSum, func(p *primitive) { p.combiner = Sub }},
	} {
		row := ops[c.op]
		c.remove(&row)
		assert.Equal(t, rule, row.missing())
	}
}

func TestWhatHasNoRuleIsAnError(t *testing.T) {
	x := NewInput("x", []int{2})
	_, err := Evaluate(x, nil)
	assert.ErrorContains(t, err, `the input "x" has no value`)
	_, err = Map(Floor, x).Derive(x, []bool{true})
	assert.ErrorContains(t, err, "Floor has no derivative")
	_, err = Map(Select, x, x, x).Derive(x, []bool{true, true, true})
	assert.ErrorContains(t, err, "Select has no derivative for operand 0")
}
