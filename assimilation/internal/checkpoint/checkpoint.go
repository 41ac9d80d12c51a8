// Package checkpoint plans how to visit a sequence of states in reverse when
// only a few can be stored, with Griewank's binomial schedule, which takes the
// fewest forward steps possible.
package checkpoint

// MinSlots is the fewest slots with which any sequence can be reversed.
const MinSlots = 2

// An Action is one move of a plan. With Steps > 0, it advances the state at
// position At, which Slot holds, by that many steps into Slot+1. With Steps == 0,
// it visits that state.
type Action struct {
	At, Slot, Steps int
}

// Plan returns the actions that visit positions states-1 down to 0, given state
// 0 in slot 0. Those before the first visit pass every position once, in order.
func Plan(states, slots int) []Action {
	var plan []Action
	var reverse func(first, count, slot int)
	reverse = func(first, count, slot int) {
		for count > 1 {
			steps := split(count, slots-1-slot)
			plan = append(plan, Action{first, slot, steps})
			reverse(first+steps, count-steps, slot+1)
			count = steps
		}
		plan = append(plan, Action{first, slot, 0})
	}
	reverse(0, states, 0)
	return plan
}

// split says how far to advance before storing, to reverse count states with
// free more slots. If no step is repeated more than r times, those slots reach
// over C(free+r, r) states.
func split(count, free int) int {
	reach, before, repeats := 1, 1, 0
	for reach < count {
		repeats++
		before, reach = reach, reach*(free+repeats)/repeats
	}
	rest := before * free / (free + repeats - 1) // the reach with one slot and one repeat fewer
	return min(before, count-rest)
}
