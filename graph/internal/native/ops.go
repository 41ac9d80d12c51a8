package native

import (
	"math"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// lowering emits an elementwise op on the values x, y and z, of which it ignores those that the op lacks.
type lowering func(p *program, x, y, z int) int

// lowerings has the ops with machine code. A loop with any other runs their definitions, in portable Go.
var lowerings = [ir.NumOps]lowering{
	ir.StopGradient: ofOne(func(_ *program, x int) int { return x }),
	ir.Neg:          ofOne(func(p *program, x int) int { return p.op(opXor, x, p.signBit()) }),
	ir.Sqrt:         ofOne(func(p *program, x int) int { return p.emit(squareRoot, 0, x) }),
	ir.Abs:          ofOne((*program).abs),
	ir.Sign:         ofOne((*program).sign),
	ir.Exp:          ofOne((*program).exp),
	ir.Tanh:         ofOne((*program).tanh),
	ir.Erf:          ofOne((*program).erf),
	ir.Round:        rounding(nearest),
	ir.Floor:        rounding(down),
	ir.Ceil:         rounding(up),
	ir.Add:          arithmetic(opAdd),
	ir.Sub:          arithmetic(opSub),
	ir.Mul:          arithmetic(opMul),
	ir.Div:          arithmetic(opDiv),
	ir.Min:          extremum(opMin),
	ir.Max:          extremum(opMax),
	ir.Less:         comparison(less),
	ir.LessEq:       comparison(lessEq),
	ir.Equal:        comparison(equal),
	ir.NotEqual:     comparison(notEqual),
	ir.Select:       func(p *program, x, y, z int) int { return p.emit(pick, notEqual, x, p.number(0), y, z) },
}

// Supports reports whether an elementwise op has machine code.
func Supports(op ir.Op) bool { return lowerings[op] != nil }

func (p *program) apply(op ir.Op, args ...int) int {
	last := len(args) - 1
	return lowerings[op](p, args[0], args[min(1, last)], args[last])
}

func ofOne(f func(p *program, x int) int) lowering {
	return func(p *program, x, _, _ int) int { return f(p, x) }
}

func rounding(mode byte) lowering {
	return func(p *program, x, _, _ int) int { return p.emit(round, mode, x) }
}

func arithmetic(code byte) lowering {
	return func(p *program, x, y, _ int) int { return p.op(code, x, y) }
}

func comparison(predicate byte) lowering {
	return func(p *program, x, y, _ int) int { return p.emit(pick, predicate, x, y, p.number(1), p.number(0)) }
}

// extremum keeps a NaN in either operand.
func extremum(code byte) lowering {
	return func(p *program, x, y, _ int) int {
		if p.ordinary(y) {
			return p.op(code, y, x)
		}
		return p.emit(pick, unordered, x, x, x, p.op(code, x, y))
	}
}

func (p *program) sign(x int) int {
	zero := p.number(0)
	return p.emit(pick, less, zero, x, p.number(1), p.emit(pick, less, x, zero, p.number(-1), x))
}

// ordinary reports whether v is a constant other than NaN.
func (p *program) ordinary(v int) bool {
	c := math.Float64frombits(p.code[v].bits)
	if p.size == 4 {
		c = float64(math.Float32frombits(uint32(p.code[v].bits)))
	}
	return p.code[v].kind == constant && !math.IsNaN(c)
}
