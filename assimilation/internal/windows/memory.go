package windows

import (
	"cmp"
	"fmt"

	"github.com/reckon-da/reckon/assimilation/internal/checkpoint"
	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/memory"
	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/graph/optim"
)

// checkMemory counts what a window holds, with the programs compiled so far.
func (r *Run) checkMemory() error {
	const workingStates = 12 // guesses, centres, cotangents and spares
	own, err := r.needs.memory()
	if err != nil {
		return err
	}
	return r.RequireMemory(own+r.stateBytes(workingStates)+r.engine.Bytes()+32*int64(r.mostValues),
		fmt.Sprintf("a window of %d steps of %d values", r.longest, r.size))
}

func (r *Run) stateBytes(states int) int64 { return 8 * int64(r.size) * int64(states) }

// optimizerBytes is for the control vectors that an optimizer holds, or Gauss-Newton if it is nil.
// Each has so many values beside those of the first state.
func (r *Run) optimizerBytes(o optim.Optimizer, values int64) int64 {
	vectors := 8
	if lbfgs, ok := o.(optim.LBFGS); ok {
		vectors += 2 * cmp.Or(lbfgs.History, 10)
	}
	return 8 * int64(vectors) * (int64(r.engine.Controls()) + values)
}

// sequentialMemory is that of a method whose steps run in sequence, each with so many controls of its own.
func (r *Run) sequentialMemory(o optim.Optimizer, controlsPerStep int) func() (int64, error) {
	return func() (int64, error) {
		slots := variational.Slots(r.longest, r.size, r.Memory)
		if least := min(r.longest+1, checkpoint.MinSlots); slots < least {
			return 0, fault.Inputf("the memory budget is %s, but a gradient needs at least %s for its checkpoints",
				memory.Format(r.Memory), memory.Format(r.stateBytes(least)))
		}
		return r.stateBytes(slots) + r.optimizerBytes(o, int64(r.longest)*int64(controlsPerStep)), nil
	}
}
