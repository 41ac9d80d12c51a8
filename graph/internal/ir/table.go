package ir

import (
	"math"
	"slices"
)

// table has one row for each primitive. In a derivative, y is the result and g its cotangent.
func table() [NumOps]primitive {
	one, two := []role{smooth}, []role{smooth, smooth}
	return [NumOps]primitive{
		Input: {name: "Input", kind: leaf, define: defineInput},
		Const: {name: "Const", kind: leaf, define: defineConst},

		StopGradient: unary("StopGradient", frozen, func(x float64) float64 { return x }, nil),
		Sign:         unary("Sign", stepped, func(x float64) float64 { return choose(x > 0, 1, choose(x < 0, -1, x)) }, nil),
		Floor:        unary("Floor", stepped, math.Floor, nil),
		Ceil:         unary("Ceil", stepped, math.Ceil, nil),
		Round:        unary("Round", stepped, math.RoundToEven, nil),

		Neg:   unary("Neg", smooth, func(x float64) float64 { return -x }, func(g, _, _ *Node) *Node { return neg(g) }),
		Abs:   unary("Abs", kinked, math.Abs, func(g, x, _ *Node) *Node { return mul(g, Map(Sign, x)) }),
		Sqrt:  unary("Sqrt", smooth, math.Sqrt, func(g, _, y *Node) *Node { return div(Scale(g, 0.5), y) }),
		Cbrt:  unary("Cbrt", smooth, math.Cbrt, func(g, _, y *Node) *Node { return div(g, Scale(mul(y, y), 3)) }),
		Exp:   unary("Exp", smooth, math.Exp, func(g, _, y *Node) *Node { return mul(g, y) }).approximate(),
		Expm1: unary("Expm1", smooth, math.Expm1, func(g, x, _ *Node) *Node { return mul(g, Map(Exp, x)) }),
		Log:   unary("Log", smooth, math.Log, func(g, x, _ *Node) *Node { return div(g, x) }),
		Log1p: unary("Log1p", smooth, math.Log1p, func(g, x, _ *Node) *Node { return div(g, Map(Add, x, ones(x))) }),
		Erf:   unary("Erf", smooth, math.Erf, func(g, x, _ *Node) *Node { return mul(g, Scale(bell(x), 2/math.SqrtPi)) }).approximate(),
		Erfc:  unary("Erfc", smooth, math.Erfc, func(g, x, _ *Node) *Node { return mul(g, Scale(bell(x), -2/math.SqrtPi)) }),
		Sin:   unary("Sin", smooth, math.Sin, func(g, x, _ *Node) *Node { return mul(g, Map(Cos, x)) }),
		Cos:   unary("Cos", smooth, math.Cos, func(g, x, _ *Node) *Node { return neg(mul(g, Map(Sin, x))) }),
		Tan:   unary("Tan", smooth, math.Tan, func(g, _, y *Node) *Node { return mul(g, onePlusSquare(y)) }),
		Asin:  unary("Asin", smooth, math.Asin, func(g, x, _ *Node) *Node { return div(g, Map(Sqrt, oneMinusSquare(x))) }),
		Acos:  unary("Acos", smooth, math.Acos, func(g, x, _ *Node) *Node { return neg(div(g, Map(Sqrt, oneMinusSquare(x)))) }),
		Atan:  unary("Atan", smooth, math.Atan, func(g, x, _ *Node) *Node { return div(g, onePlusSquare(x)) }),
		Sinh:  unary("Sinh", smooth, math.Sinh, func(g, x, _ *Node) *Node { return mul(g, Map(Cosh, x)) }),
		Cosh:  unary("Cosh", smooth, math.Cosh, func(g, x, _ *Node) *Node { return mul(g, Map(Sinh, x)) }),
		Tanh:  unary("Tanh", smooth, math.Tanh, func(g, _, y *Node) *Node { return mul(g, oneMinusSquare(y)) }).approximate(),

		Add: dyadic("Add", smooth, func(a, b, _ float64) float64 { return a + b }, unchanged, unchanged).from(0),
		Sub: dyadic("Sub", smooth, func(a, b, _ float64) float64 { return a - b }, unchanged,
			func(g, _, _, _ *Node) *Node { return neg(g) }),
		Mul: dyadic("Mul", smooth, func(a, b, _ float64) float64 { return a * b },
			func(g, _, b, _ *Node) *Node { return mul(g, b) },
			func(g, a, _, _ *Node) *Node { return mul(g, a) }),
		Div: dyadic("Div", smooth, func(a, b, _ float64) float64 { return a / b },
			func(g, _, b, _ *Node) *Node { return div(g, b) },
			func(g, _, b, y *Node) *Node { return neg(mul(div(g, b), y)) }),
		Min: dyadic("Min", kinked, func(a, b, _ float64) float64 { return min(a, b) },
			func(g, a, b, _ *Node) *Node { return toWinner(g, Map(Less, a, b), a, b) },
			func(g, a, b, _ *Node) *Node { return toWinner(g, Map(Less, b, a), a, b) }).from(math.Inf(1)),
		Max: dyadic("Max", kinked, func(a, b, _ float64) float64 { return max(a, b) },
			func(g, a, b, _ *Node) *Node { return toWinner(g, Map(Less, b, a), a, b) },
			func(g, a, b, _ *Node) *Node { return toWinner(g, Map(Less, a, b), a, b) }).from(math.Inf(-1)),
		Pow: dyadic("Pow", smooth, func(a, b, _ float64) float64 { return math.Pow(a, b) },
			func(g, a, b, _ *Node) *Node {
				return mul(g, Map(Select, b, mul(b, Map(Pow, a, Map(Sub, b, ones(b)))), zeros(b)))
			},
			func(g, a, _, y *Node) *Node { return mul(g, mul(y, Map(Log, Map(Select, a, a, ones(a))))) }),
		Rem: dyadic("Rem", kinked, func(a, b, _ float64) float64 { return math.Mod(a, b) }, unchanged,
			func(g, a, b, y *Node) *Node { return mul(g, Map(Round, div(Map(Sub, y, a), b))) }),
		Atan2: dyadic("Atan2", smooth, func(a, b, _ float64) float64 { return math.Atan2(a, b) },
			func(g, a, b, _ *Node) *Node { return mul(div(g, sumOfSquares(a, b)), b) },
			func(g, a, b, _ *Node) *Node { return neg(mul(div(g, sumOfSquares(a, b)), a)) }),

		Less:     comparison("Less", func(a, b, _ float64) float64 { return choose(a < b, 1, 0) }),
		LessEq:   comparison("LessEq", func(a, b, _ float64) float64 { return choose(a <= b, 1, 0) }),
		Equal:    comparison("Equal", func(a, b, _ float64) float64 { return choose(a == b, 1, 0) }),
		NotEqual: comparison("NotEqual", func(a, b, _ float64) float64 { return choose(a != b, 1, 0) }),
		Select: pointwise("Select", []role{stepped, smooth, smooth}, func(a, b, c float64) float64 { return choose(a != 0, b, c) }, partials(nil,
			func(y, g *Node) *Node { return Map(Select, y.Args[0], g, zeros(g)) },
			func(y, g *Node) *Node { return Map(Select, y.Args[0], zeros(g), g) })),

		Reshape: {name: "Reshape", kind: affine, operands: one, shape: givenShape, view: viewReshape,
			define: defineReshape, derive: partials(deriveReshape), batch: batchShape},
		Broadcast: {name: "Broadcast", kind: affine, operands: one, shape: givenShape, view: viewBroadcast,
			define: filling(defineView), derive: partials(deriveBroadcast), batch: batchShape},
		Transpose: {name: "Transpose", kind: affine, operands: one, shape: transposedShape, view: viewTranspose,
			define: filling(defineView), derive: partials(deriveTranspose), batch: batchTranspose},
		Slice: {name: "Slice", kind: affine, operands: one, shape: slicedShape, view: viewSlice,
			define: filling(defineView), derive: partials(deriveSlice), batch: batchAxis},
		Pad: {name: "Pad", kind: pieced, operands: one, shape: paddedShape, pieces: padPieces,
			define: filling(definePieces), derive: partials(derivePad), batch: batchAxis},
		Roll: {name: "Roll", kind: pieced, operands: one, shape: sameShape, pieces: rollPieces,
			define: filling(definePieces), derive: partials(deriveRoll), batch: batchAxis},
		Concat: {name: "Concat", kind: pieced, operands: one, variadic: true, shape: joinedShape, pieces: concatPieces,
			define: filling(definePieces), derive: deriveConcat, batch: batchAxis},

		ReduceSum: reducing("Sum", smooth, Add, deriveSum),
		ReduceMax: reducing("ReduceMax", kinked, Max, deriveExtremum),
		ReduceMin: reducing("ReduceMin", kinked, Min, deriveExtremum),

		Gather: {name: "Gather", kind: library, operands: []role{smooth, stepped}, shape: indexedShape,
			define: filling(defineIndexed), derive: partials(deriveGather, nil), batch: batchIndexed},
		ScatterAdd: {name: "ScatterAdd", kind: library, operands: []role{smooth, stepped}, shape: indexedShape,
			define: filling(defineIndexed), derive: partials(deriveScatterAdd, nil), batch: batchIndexed},
		MatMul: {name: "MatMul", kind: library, operands: two, shape: productShape,
			define: defineMatMul, derive: partials(deriveLeftFactor, deriveRightFactor), batch: batchMatMul},

		FFT:            transforming("FFT", two, spectrumShape, deriveComplexFFT(InverseFFT)),
		InverseFFT:     transforming("IFFT", two, spectrumShape, deriveComplexFFT(FFT)),
		RealFFT:        transforming("RFFT", one, halfSpectrumShape, partials(deriveRealFFT)),
		InverseRealFFT: transforming("IRFFT", two, signalShape, deriveInverseRealFFT),

		Sine: {name: "SineTransform", kind: library, operands: one, shape: sameShape,
			define: filling(defineSine), derive: partials(deriveSine), batch: batchAxis},
		Tridiagonal: {name: "SolveTridiagonal", kind: library, operands: slices.Repeat(one, 4), shape: sameShape,
			define: filling(defineTridiagonal), derive: deriveTridiagonal, batch: batchAxis},
		Custom: {name: "Custom", kind: library, operands: []role{kinked}, variadic: true, shape: givenShape,
			define: defineCustom, derive: deriveCustom, batch: batchOneByOne},
	}
}

func pointwise(name string, operands []role, f ScalarFunc, derive derivative) primitive {
	return primitive{name: name, kind: elementwise, operands: operands, shape: sameShape, scalar: f,
		define: filling(defineElementwise), derive: derive, batch: batchLeading}
}

// unary is the row of y = f(x). Its derivative dx is nil if it has none.
func unary(name string, r role, f func(float64) float64, dx func(g, x, y *Node) *Node) primitive {
	p := pointwise(name, []role{r}, func(x, _, _ float64) float64 { return f(x) }, nil)
	if dx != nil {
		p.derive = partials(func(y, g *Node) *Node { return dx(g, y.Args[0], y) })
	}
	return p
}

// dyadic is the row of y = f(a, b).
func dyadic(name string, r role, f ScalarFunc, da, db func(g, a, b, y *Node) *Node) primitive {
	return pointwise(name, []role{r, r}, f, partials(
		func(y, g *Node) *Node { return da(g, y.Args[0], y.Args[1], y) },
		func(y, g *Node) *Node { return db(g, y.Args[0], y.Args[1], y) }))
}

func comparison(name string, f ScalarFunc) primitive {
	p := pointwise(name, []role{stepped, stepped}, f, nil)
	p.compares = true
	return p
}

func reducing(name string, r role, combiner Op, dx func(y, g *Node) *Node) primitive {
	return primitive{name: name, kind: reduction, operands: []role{r}, shape: reducedShape, combiner: combiner,
		define: filling(defineReduction), derive: partials(dx), batch: batchAxes}
}

func transforming(name string, operands []role, shape shapeRule, derive derivative) primitive {
	return primitive{name: name, kind: library, fourier: true, operands: operands, shape: shape,
		define: filling(defineFourier), derive: derive, batch: batchLeading}
}

func (p primitive) approximate() primitive {
	p.approximated = true
	return p
}

// from lets reductions repeat the op, starting from its neutral operand.
func (p primitive) from(neutral float64) primitive {
	p.neutral = &neutral
	return p
}

func choose(cond bool, a, b float64) float64 {
	if cond {
		return a
	}
	return b
}
