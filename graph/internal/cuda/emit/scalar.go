package emit

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

// prelude starts every module. Unlike fmin and fmax, its functions keep a NaN.
const prelude = `typedef %s real;

static __device__ inline real least(real a, real b) { return a < b || a != a ? a : b; }
static __device__ inline real greatest(real a, real b) { return a > b || a != a ? a : b; }
`

var operators = map[ir.Op]string{
	ir.StopGradient: "%s", ir.Neg: "-%s", ir.Sign: "%[1]s > 0 ? (real)1 : %[1]s < 0 ? (real)-1 : %[1]s",
	ir.Add: "%s + %s", ir.Sub: "%s - %s", ir.Mul: "%s * %s", ir.Div: "%s / %s",
	ir.Min: "least(%s, %s)", ir.Max: "greatest(%s, %s)",
	ir.Less: "(real)(%s < %s)", ir.LessEq: "(real)(%s <= %s)", ir.Equal: "(real)(%s == %s)", ir.NotEqual: "(real)(%s != %s)",
	ir.Select: "%s != 0 ? %s : %s",
}

var functions = map[ir.Op]string{
	ir.Abs: "fabs", ir.Sqrt: "sqrt", ir.Floor: "floor", ir.Ceil: "ceil", ir.Round: "rint",
	ir.Exp: "exp", ir.Tanh: "tanh", ir.Erf: "erf", ir.Erfc: "erfc", ir.Cbrt: "cbrt",
	ir.Expm1: "expm1", ir.Log: "log", ir.Log1p: "log1p", ir.Sin: "sin", ir.Cos: "cos", ir.Tan: "tan",
	ir.Asin: "asin", ir.Acos: "acos", ir.Atan: "atan", ir.Sinh: "sinh", ir.Cosh: "cosh",
	ir.Pow: "pow", ir.Rem: "fmod", ir.Atan2: "atan2",
}

// unfused names the intrinsics that neither NVRTC nor the driver joins into a multiply-add.
var unfused = map[ir.Op]string{ir.Add: "add", ir.Sub: "sub", ir.Mul: "mul"}

// compute returns the C for an instruction on named values.
func (e *emitter) compute(in plan.Instr, args []string) string {
	if name, ok := unfused[in.Op]; ok && in.Unfused {
		return fmt.Sprintf("__%s%s_rn(%s, %s)", cmp.Or(e.suffix(), "d"), name, args[0], args[1])
	}
	return e.apply(in.Op, args...)
}

// apply returns the C for an elementwise op on named values.
func (e *emitter) apply(op ir.Op, args ...string) string {
	if name, ok := functions[op]; ok {
		return name + e.suffix() + "(" + strings.Join(args, ", ") + ")"
	}
	operands := make([]any, len(args))
	for i, a := range args {
		operands[i] = a
	}
	return fmt.Sprintf(operators[op], operands...)
}

// suffix marks the literals and functions of C that are single precision.
func (e *emitter) suffix() string {
	if e.size == 4 {
		return "f"
	}
	return ""
}

func (e *emitter) literal(x float64) string {
	if e.size == 4 {
		x = float64(float32(x))
	}
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return fmt.Sprintf("(real)__longlong_as_double(%dLL)", int64(math.Float64bits(x)))
	}
	return strconv.FormatFloat(x, 'e', -1, 8*e.size) + e.suffix()
}

func (e *emitter) appendReal(data []byte, x float64) []byte {
	if e.size == 4 {
		return binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(x)))
	}
	return binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
}
