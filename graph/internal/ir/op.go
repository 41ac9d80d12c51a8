package ir

import "math"

// Op names a primitive.
type Op uint8

// The primitives. Operands of an elementwise one have the shape of its result.
const (
	Input Op = iota
	Const

	StopGradient
	Neg
	Abs
	Sign
	Sqrt
	Floor
	Ceil
	Round
	Exp
	Tanh
	Erf
	Erfc
	Cbrt
	Expm1
	Log
	Log1p
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Add
	Sub
	Mul
	Div
	Min
	Max
	Pow
	Rem
	Atan2
	Less
	LessEq
	Equal
	NotEqual
	Select

	Reshape
	Broadcast // stretches axes of length 1
	Transpose // Ints: the operand's axis for each of the result's
	Slice     // Ints: start, step
	Pad       // Ints: the number of zeros before
	Roll      // Ints: the shift, within the axis
	Concat

	ReduceSum // Ints: the axes, which stay with length 1
	ReduceMax
	ReduceMin

	Gather     // operands: source, index vector
	ScatterAdd // operands: updates, index vector
	MatMul     // operands have the same leading axes

	// The Fourier transforms are unscaled. Ints are the lengths of the last axes. A complex operand is two
	// operands, and a complex result has an axis of length 2 before the transformed ones.
	FFT
	InverseFFT
	RealFFT
	InverseRealFFT

	Sine
	Tridiagonal // operands: lower, diagonal, upper, right-hand side
	Custom
)

// ScalarFunc is an elementwise primitive on one element. It ignores the operands that it lacks.
type ScalarFunc func(a, b, c float64) float64

func ofOne(f func(float64) float64) ScalarFunc {
	return func(a, _, _ float64) float64 { return f(a) }
}

func ofTwo(f func(a, b float64) float64) ScalarFunc {
	return func(a, b, _ float64) float64 { return f(a, b) }
}

func choose(cond bool, a, b float64) float64 {
	if cond {
		return a
	}
	return b
}

var ops = [...]struct {
	name   string
	scalar ScalarFunc
}{
	Input: {name: "Input"}, Const: {name: "Const"},

	StopGradient: {"StopGradient", func(a, _, _ float64) float64 { return a }},
	Neg:          {"Neg", func(a, _, _ float64) float64 { return -a }},
	Abs:          {"Abs", ofOne(math.Abs)},
	Sign:         {"Sign", func(a, _, _ float64) float64 { return choose(a > 0, 1, choose(a < 0, -1, a)) }},
	Sqrt:         {"Sqrt", ofOne(math.Sqrt)},
	Floor:        {"Floor", ofOne(math.Floor)},
	Ceil:         {"Ceil", ofOne(math.Ceil)},
	Round:        {"Round", ofOne(math.RoundToEven)},
	Exp:          {"Exp", ofOne(math.Exp)},
	Tanh:         {"Tanh", ofOne(math.Tanh)},
	Erf:          {"Erf", ofOne(math.Erf)},
	Erfc:         {"Erfc", ofOne(math.Erfc)},
	Cbrt:         {"Cbrt", ofOne(math.Cbrt)},
	Expm1:        {"Expm1", ofOne(math.Expm1)},
	Log:          {"Log", ofOne(math.Log)},
	Log1p:        {"Log1p", ofOne(math.Log1p)},
	Sin:          {"Sin", ofOne(math.Sin)},
	Cos:          {"Cos", ofOne(math.Cos)},
	Tan:          {"Tan", ofOne(math.Tan)},
	Asin:         {"Asin", ofOne(math.Asin)},
	Acos:         {"Acos", ofOne(math.Acos)},
	Atan:         {"Atan", ofOne(math.Atan)},
	Sinh:         {"Sinh", ofOne(math.Sinh)},
	Cosh:         {"Cosh", ofOne(math.Cosh)},
	Add:          {"Add", func(a, b, _ float64) float64 { return a + b }},
	Sub:          {"Sub", func(a, b, _ float64) float64 { return a - b }},
	Mul:          {"Mul", func(a, b, _ float64) float64 { return a * b }},
	Div:          {"Div", func(a, b, _ float64) float64 { return a / b }},
	Min:          {"Min", func(a, b, _ float64) float64 { return min(a, b) }},
	Max:          {"Max", func(a, b, _ float64) float64 { return max(a, b) }},
	Pow:          {"Pow", ofTwo(math.Pow)},
	Rem:          {"Rem", ofTwo(math.Mod)},
	Atan2:        {"Atan2", ofTwo(math.Atan2)},
	Less:         {"Less", func(a, b, _ float64) float64 { return choose(a < b, 1, 0) }},
	LessEq:       {"LessEq", func(a, b, _ float64) float64 { return choose(a <= b, 1, 0) }},
	Equal:        {"Equal", func(a, b, _ float64) float64 { return choose(a == b, 1, 0) }},
	NotEqual:     {"NotEqual", func(a, b, _ float64) float64 { return choose(a != b, 1, 0) }},
	Select:       {"Select", func(a, b, c float64) float64 { return choose(a != 0, b, c) }},

	Reshape: {name: "Reshape"}, Broadcast: {name: "Broadcast"}, Transpose: {name: "Transpose"},
	Slice: {name: "Slice"}, Pad: {name: "Pad"}, Roll: {name: "Roll"}, Concat: {name: "Concat"},
	ReduceSum: {name: "Sum"}, ReduceMax: {name: "ReduceMax"}, ReduceMin: {name: "ReduceMin"},
	Gather: {name: "Gather"}, ScatterAdd: {name: "ScatterAdd"}, MatMul: {name: "MatMul"},
	FFT: {name: "FFT"}, InverseFFT: {name: "IFFT"}, RealFFT: {name: "RFFT"}, InverseRealFFT: {name: "IRFFT"},
	Sine: {name: "SineTransform"}, Tridiagonal: {name: "SolveTridiagonal"}, Custom: {name: "Custom"},
}

func (op Op) String() string { return ops[op].name }

// Scalar returns the function that an elementwise op applies.
func (op Op) Scalar() ScalarFunc { return ops[op].scalar }

// Elementwise reports whether each element of the result depends on that element of the operands alone.
func (op Op) Elementwise() bool { return op >= StopGradient && op <= Select }

// Compares reports whether op yields 0 or 1.
func (op Op) Compares() bool { return op >= Less && op <= NotEqual }

// Approximated reports whether op has a vectorised form that rounds otherwise than its Scalar.
func (op Op) Approximated() bool { return op == Exp || op == Tanh || op == Erf }

// Affine reports whether op can be an offset and strides into its operand.
func (op Op) Affine() bool { return op >= Reshape && op <= Slice }

// Moves reports whether op only rearranges elements.
func (op Op) Moves() bool { return op >= Reshape && op <= Concat }

// Reduces reports whether op combines elements along axes.
func (op Op) Reduces() bool { return op >= ReduceSum && op <= ReduceMin }

// Combiner returns the elementwise op that a reduction repeats.
func (op Op) Combiner() Op {
	switch op {
	case ReduceMax:
		return Max
	case ReduceMin:
		return Min
	}
	return Add
}

// Neutral returns the operand that leaves the other of a Combiner unchanged. A reduction starts from it.
func (op Op) Neutral() float64 {
	switch op {
	case Max:
		return math.Inf(-1)
	case Min:
		return math.Inf(1)
	}
	return 0
}

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
