package native

import (
	"math"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

// microKind is about one machine instruction.
type microKind uint8

const (
	load       microKind = iota
	constant             // bits
	carried              // the accumulator numbered code
	store                // args[0] to access
	carry                // args[0] to the accumulator numbered code
	binaryOp             // code is the opcode
	squareRoot           //
	round                // code is the mode
	fused                // ±args[0]*args[1] ± args[2]; code is added to the opcode
	pick                 // args[2] where args[0] and args[1] meet the predicate in code, otherwise args[3]
	exponent             // shifts the low bits into the exponent field
	scale                // args[0] * 2^args[1], on AVX-512
	swap                 // exchanges neighbouring blocks of code bytes
)

// Opcodes of binaryOp. Like the hardware, opMin and opMax return their second operand if either is NaN.
const (
	opAnd = 0x54
	opOr  = 0x56
	opXor = 0x57
	opAdd = 0x58
	opMul = 0x59
	opSub = 0x5C
	opMin = 0x5D
	opDiv = 0x5E
	opMax = 0x5F
)

// Variants of fused, rounding modes with exceptions suppressed, and predicates of pick.
const (
	mulAdd    = 0
	mulSub    = 2
	negMulAdd = 4

	nearest = 8
	down    = 9
	up      = 10

	equal     = 0x00
	unordered = 0x03
	notEqual  = 0x04
	less      = 0x11
	lessEq    = 0x12
)

type micro struct {
	kind   microKind
	code   byte
	args   []int
	bits   uint64
	access plan.Access
}

// program is straight-line code. A value is named by the position of its instruction.
type program struct {
	target
	code []micro
}

func (p *program) emit(kind microKind, code byte, args ...int) int {
	p.code = append(p.code, micro{kind: kind, code: code, args: args})
	return len(p.code) - 1
}

func (p *program) memory(kind microKind, access plan.Access, args ...int) int {
	v := p.emit(kind, 0, args...)
	p.code[v].access = access
	return v
}

// bits returns a constant, whose pattern fills 64 bits.
func (p *program) bits(bits uint64) int {
	if p.size == 4 {
		bits |= bits << 32
	}
	v := p.emit(constant, 0)
	p.code[v].bits = bits
	return v
}

func (p *program) number(c float64) int {
	if p.size == 4 {
		return p.bits(uint64(math.Float32bits(float32(c))))
	}
	return p.bits(math.Float64bits(c))
}

func (p *program) op(code byte, a, b int) int { return p.emit(binaryOp, code, a, b) }
func (p *program) signBit() int               { return p.bits(1 << (8*p.size - 1)) }
func (p *program) abs(x int) int              { return p.op(opAnd, x, p.bits(1<<(8*p.size-1)-1)) }

// withSign gives a value that is not negative the sign of x.
func (p *program) withSign(magnitude, x int) int {
	return p.op(opOr, magnitude, p.op(opAnd, x, p.signBit()))
}

// translate appends the code of a loop. Where it accumulates along the vectors, it does so in registers.
func (p *program) translate(l plan.Loop, inRegisters bool) {
	readers := make([]int, len(l.Code))
	for _, in := range l.Code {
		for _, a := range in.Args {
			readers[a]++
		}
	}
	values, accumulators := make([]int, len(l.Code)), byte(0)
	// A product with one reader is folded into the sum that reads it.
	lone := func(sum plan.Instr, operand int) bool {
		i := sum.Args[operand]
		return !sum.Unfused && l.Code[i].Kind == plan.Compute && l.Code[i].Op == ir.Mul && readers[i] == 1
	}
	for i, in := range l.Code {
		args := ir.Permuted(values, in.Args)
		switch {
		case in.Kind == plan.Load:
			values[i] = p.memory(load, in.Access)
		case in.Kind == plan.Number:
			values[i] = p.number(in.Value)
		case in.Kind == plan.Store:
			p.memory(store, in.Access, args[0])
		case in.Kind == plan.Accumulate && inRegisters:
			p.emit(carry, accumulators, p.apply(in.Op, p.emit(carried, accumulators), args[0]))
			accumulators++
		case in.Kind == plan.Accumulate:
			p.memory(store, in.Access, p.apply(in.Op, p.memory(load, in.Access), args[0]))
		case in.Op == ir.Add && lone(in, 1):
			values[i] = p.contract(mulAdd, args[1], args[0])
		case in.Op == ir.Sub && lone(in, 1):
			values[i] = p.contract(negMulAdd, args[1], args[0])
		case in.Op == ir.Add && lone(in, 0):
			values[i] = p.contract(mulAdd, args[0], args[1])
		case in.Op == ir.Sub && lone(in, 0):
			values[i] = p.contract(mulSub, args[0], args[1])
		case in.Op == ir.Select && l.Code[in.Args[0]].Kind == plan.Compute && l.Code[in.Args[0]].Op.Compares():
			test := p.code[args[0]]
			values[i] = p.emit(pick, test.code, test.args[0], test.args[1], args[1], args[2])
		default:
			values[i] = p.apply(in.Op, args...)
		}
	}
}

func (p *program) contract(variant byte, product, other int) int {
	factors := p.code[product].args
	return p.emit(fused, variant, factors[0], factors[1], other)
}
