package lower

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
)

type (
	// rule lowers an op whose one result is not empty.
	rule func(l *lowerer, op *mlir.Op, in []tensor) tensor
	// multiRule lowers an op with any number of results.
	multiRule func(l *lowerer, op *mlir.Op, in []tensor) []tensor
)

var (
	rules      map[string]rule
	multiRules map[string]multiRule
)

// The tables are filled here because the rules refer back to them.
func init() {
	rules = map[string]rule{
		"constant": (*lowerer).constant, "iota": (*lowerer).iota, "convert": (*lowerer).lowerConvert,
		"compare": lowerCompare, "select": lowerSelect, "clamp": (*lowerer).clamp, "reduce_precision": reducePrecision,
		"broadcast_in_dim": broadcastInDim, "broadcast": lowerBroadcast, "reshape": lowerReshape, "transpose": lowerTranspose,
		"reverse": lowerReverse, "slice": lowerSlice, "concatenate": lowerConcatenate, "pad": lowerPad,
		"get_dimension_size": dimensionSize, "dynamic_slice": dynamicSlice, "dynamic_update_slice": dynamicUpdateSlice,
		"gather": gather, "dot_general": (*lowerer).dotGeneral, "dot": (*lowerer).dot,
		"convolution": (*lowerer).convolution, "fft": fft, "triangular_solve": (*lowerer).triangularSolve,
	}
	multiRules = map[string]multiRule{
		"call": (*lowerer).call, "composite": (*lowerer).call, "case": (*lowerer).lowerCase, "if": (*lowerer).lowerIf,
		"while": (*lowerer).while, "reduce": (*lowerer).reduce, "reduce_window": (*lowerer).reduceWindow,
		"scatter": (*lowerer).scatter, "map": (*lowerer).lowerMap,
		"optimization_barrier": identity, "sdy.sharding_constraint": identity, "@Sharding": identity,
	}
	for _, precision := range "sdcz" {
		multiRules["@lapack_"+string(precision)+"trsm_ffi"] = (*lowerer).lapackTriangular
		multiRules["@lapack_"+string(precision)+"gtsv_ffi"] = (*lowerer).lapackTridiagonal
	}
	for _, kind := range []string{"eq", "close", "almost_eq", "eq_const", "almost_eq_const"} {
		multiRules["check.expect_"+kind] = (*lowerer).expect
	}
}

func identity(_ *lowerer, _ *mlir.Op, in []tensor) []tensor { return in }

// opName is the key of an op's rule: its name without the usual dialects, or "@target" for a custom call.
func opName(op *mlir.Op) string {
	if op.Name == "stablehlo.custom_call" {
		target := op.Attributes["call_target_name"].Text
		if strings.HasPrefix(target, "check.") {
			return target
		}
		if name, ok := strings.CutPrefix(target, "mhlo."); ok && isElementwise(name) {
			return name
		}
		return "@" + target
	}
	switch dialect, name, _ := strings.Cut(op.Name, "."); dialect {
	case "stablehlo", "chlo", "func":
		return name
	}
	return op.Name
}

// remedy says what to do about an unsupported op.
func remedy(name string) string {
	has := func(parts ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(name, part) })
	}
	switch {
	case has("callback", "infeed", "outfeed", "send", "recv", "token"):
		return "remove callbacks and debug prints from the function"
	case has("rng", "threefry", "bitcast"):
		return "draw random numbers outside the function, and write copysign or signbit with jnp.where"
	case has("lapack", "cholesky", "solver", "Decomposition", "Qr", "Eigh"):
		return "factorise the matrix outside the function, and use a product or a triangular solve inside it"
	case has("dynamic", "shape"):
		return "export with concrete shapes, not symbolic ones"
	case has("select_and_scatter"):
		return "export the function itself, not its gradient"
	case has("all_", "collective", "partition", "replica", "sdy."):
		return "export for one device"
	}
	return "rewrite that part of the function with the ops listed in docs/jax.md"
}

// Problems lists, in line order, everything that the text alone shows to stand
// in the way of lowering f. Each message appears once, at its first line.
func Problems(m *mlir.Module, f *mlir.Function) []*mlir.Error {
	first := map[string]int{}
	note := func(line int, message string) {
		if at, seen := first[message]; message != "" && (!seen || line < at) {
			first[message] = line
		}
	}
	for _, f := range Reachable(m, f) {
		for _, t := range slices.Concat(typesOf(f.Body.Arguments), f.Results) {
			note(f.Line, t.Problem)
		}
		f.Body.Walk(func(op *mlir.Op) {
			note(op.Line, opProblem(m, op))
			for _, v := range op.Results {
				note(op.Line, v.Type.Problem)
			}
			for _, r := range op.Regions {
				for _, v := range r.Arguments {
					note(op.Line, v.Type.Problem)
				}
			}
			note(op.Line, op.Attributes["value"].Unparsed)
		})
	}
	var problems []*mlir.Error
	for message, line := range first {
		problems = append(problems, &mlir.Error{Line: line, Message: message})
	}
	slices.SortFunc(problems, func(a, b *mlir.Error) int { return cmp.Or(a.Line-b.Line, cmp.Compare(a.Message, b.Message)) })
	return problems
}

func opProblem(m *mlir.Module, op *mlir.Op) string {
	name := opName(op)
	switch {
	case name == "call" || name == "composite":
		if g := m.Function(callee(op)); g == nil || g.Body == nil {
			return fmt.Sprintf("@%s is called but not defined: save the whole module", mlir.Clip(callee(op)))
		}
	case op.IsReturn(), rules[name] != nil, multiRules[name] != nil, isElementwise(name):
	case op.Name == "stablehlo.custom_call":
		return fmt.Sprintf("unsupported op %s @%s: %s", op.Name, mlir.Clip(op.Attributes["call_target_name"].Text), remedy(name))
	default:
		return fmt.Sprintf("unsupported op %s: %s", mlir.Clip(op.Name), remedy(name))
	}
	return ""
}

func callee(op *mlir.Op) string {
	return cmp.Or(op.Attributes["decomposition"].Text, op.Attributes["callee"].Text)
}

// Reachable lists f and the functions that it calls, directly or not.
func Reachable(m *mlir.Module, f *mlir.Function) []*mlir.Function {
	found, seen := []*mlir.Function{f}, map[*mlir.Function]bool{f: true}
	for i := 0; i < len(found); i++ {
		found[i].Body.Walk(func(op *mlir.Op) {
			if g := m.Function(callee(op)); g != nil && g.Body != nil && !seen[g] {
				found, seen[g] = append(found, g), true
			}
		})
	}
	return found
}
