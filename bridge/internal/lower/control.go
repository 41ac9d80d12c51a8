package lower

import (
	"maps"
	"math"
	"slices"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

func (l *lowerer) call(op *mlir.Op, in []tensor) []tensor {
	return l.function(l.module.Function(callee(op)), in)
}

func (l *lowerer) lowerMap(op *mlir.Op, in []tensor) []tensor {
	requireRegions(op, 1)
	return l.mapRegion(op.Regions[0], in...)
}

func (l *lowerer) lowerIf(op *mlir.Op, in []tensor) []tensor {
	requireOperands(in, 1)
	requireRegions(op, 2)
	return l.branch(op, truth(not(in[0].re)))
}

func (l *lowerer) lowerCase(op *mlir.Op, in []tensor) []tensor {
	requireOperands(in, 1)
	require(len(op.Regions) > 0, "it has no branch")
	return l.branch(op, in[0])
}

// branch runs region number which, or the last if that is out of range. If the
// number depends on the arguments, all regions are computed and one is selected.
func (l *lowerer) branch(op *mlir.Op, which tensor) []tensor {
	require(which.Discrete() && len(op.Operands[0].Type.Shape) == 0, "its index must be a scalar integer")
	last := len(op.Regions) - 1
	if which = which.settled(); which.lo == which.hi {
		if 0 <= which.lo && which.lo < float64(last) {
			return l.region(op.Regions[int(which.lo)], nil)
		}
		return l.region(op.Regions[last], nil)
	}
	outside := which.re.Less(scalar(0)).Max(which.re.GreaterEq(scalar(float64(last))))
	results := l.regionIf(truth(outside), op.Regions[last], nil)
	l.requireTypes(results, typesOf(op.Results))
	for i, r := range op.Regions[:last] {
		taken := truth(which.re.Equal(scalar(float64(i))))
		results = chooseAll(taken, l.regionIf(taken, r, nil), results)
	}
	return results
}

func chooseAll(cond tensor, a, b []tensor) []tensor {
	require(len(a) == len(b), "its regions yield different numbers of values")
	out := make([]tensor, len(a))
	for i := range a {
		requireAlike(a[i], b[i])
		out[i] = choose(cond, a[i], b[i])
	}
	return out
}

// regionIf lowers a region whose results count only where taken holds. No
// gradient leaves it otherwise, so a NaN in a branch not taken does no harm.
func (l *lowerer) regionIf(taken tensor, r *mlir.Region, args []tensor) []tensor {
	shield := func(t tensor) tensor {
		if t.Discrete() || taken.lo == 1 {
			return t
		}
		t = l.inLanes(t)
		return t.move(t.shape, func(v graph.Value) graph.Value { return where(taken.re, v, v.StopGradient()) })
	}
	// Values of the region's own, left from an earlier visit, are harmless here: they are overwritten before use.
	saved := map[*mlir.Value]tensor{}
	r.Walk(func(op *mlir.Op) {
		for _, v := range op.Operands {
			if t, ok := l.values[v]; ok {
				if _, done := saved[v]; !done {
					saved[v], l.values[v] = t, shield(t)
				}
			}
		}
	})
	args = slices.Clone(args)
	for i := range args {
		args[i] = shield(args[i])
	}
	results := l.region(r, args)
	maps.Copy(l.values, saved)
	return results
}

// while unrolls a loop. Once its condition depends on the arguments, the state
// keeps advancing and the result is that of the last trip which was due.
func (l *lowerer) while(op *mlir.Op, state []tensor) []tensor {
	requireRegions(op, 2)
	result, due := state, filled(boolean, 1, nil)
	for trips, unknown, counted := 0, 0, l.ops; ; trips++ {
		verdict := l.region(op.Regions[0], state)
		require(len(verdict) == 1 && verdict[0].Element == boolean && verdict[0].size() == 1, "its condition must yield one boolean")
		cond := verdict[0].settled()
		if cond.hi == 0 {
			return result
		}
		if verdict[0].lo != 1 && cond.lo == 1 {
			state = l.evaluated(state)
		}
		if cond.lo == 0 {
			due = truth(due.re.Mul(cond.re))
		}
		if due.lo == 0 {
			unknown++
		}
		if unknown > MaxUnknownTrips {
			refuse("has a trip count that depends on its data, with no bound within the limit of %d: "+
				"use lax.scan or lax.fori_loop with a fixed count", MaxUnknownTrips)
		}
		next := l.regionIf(due, op.Regions[1], state)
		l.requireTypes(next, typesOf(op.Operands))
		if trips == 0 {
			l.refuseLongLoop(op, state, next, l.ops-counted)
		}
		if trips == MaxTrips {
			refuseTrips()
		}
		state, result = next, chooseAll(due, next, result)
	}
}

func refuseTrips() {
	refuse("exceeds the limit of %d trips of a loop: export one step, and leave the time loop to Reckon", MaxTrips)
}

// evaluated replaces what depends on no argument by its values, so that the next condition need not compute them again.
func (l *lowerer) evaluated(state []tensor) []tensor {
	out := make([]tensor, len(state))
	for i, t := range state {
		out[i] = t.move(t.shape, func(v graph.Value) graph.Value {
			if data, ok := v.Constant(); ok {
				l.spend(len(data) / elementsPerOp)
				return constantPlane(data, t.shape)
			}
			return v
		})
	}
	return out
}

// refuseLongLoop stops after the first trip of a loop of the form "for i < n; i += step" that would break a limit.
func (l *lowerer) refuseLongLoop(op *mlir.Op, before, after []tensor, opsPerTrip int) {
	cond, body := op.Regions[0], op.Regions[1]
	test := definition(cond, cond.Returned()[0])
	if test == nil || opName(test) != "compare" || test.Attributes["comparison_direction"].Text != "LT" {
		return
	}
	i := slices.Index(cond.Arguments, test.Operands[0])
	if i < 0 || !before[i].Discrete() {
		return
	}
	if step := definition(body, body.Returned()[i]); step == nil || opName(step) != "add" ||
		step.Operands[0] != body.Arguments[i] || slices.Contains(body.Arguments, step.Operands[1]) {
		return
	}
	trips := math.Floor((l.values[test.Operands[1]].lo - before[i].hi) / (after[i].hi - before[i].lo))
	if trips > MaxTrips {
		refuseTrips()
	}
	if trips*float64(opsPerTrip) > MaxOps {
		l.spend(MaxOps)
	}
}

// definition finds the op of r that computes v, or nil.
func definition(r *mlir.Region, v *mlir.Value) *mlir.Op {
	for _, op := range r.Ops {
		if slices.Contains(op.Results, v) {
			return op
		}
	}
	return nil
}
