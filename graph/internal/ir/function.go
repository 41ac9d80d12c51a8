package ir

import "slices"

// Function is what a back end compiles. Inputs are all the Input nodes that Outputs need.
type Function struct {
	Inputs, Outputs []*Node
	Batch           int       // members that one run computes; 0 is one without a batch axis
	Shared          []bool    // for each input, whether all members read the same
	Interrupt       Interrupt // of its compilation and its runs
}

// Interrupt ends long work by returning an error. Several goroutines may call it at once.
type Interrupt func() error

// Check calls i, unless it is nil.
func (i Interrupt) Check() error {
	if i == nil {
		return nil
	}
	return i()
}

// Batched returns the function of so many members at once, as one without a batch.
func (f Function) Batched(members int) (inputs, outputs []*Node) {
	if members == 0 {
		return f.Inputs, f.Outputs
	}
	inputs = slices.Clone(f.Inputs)
	batched := map[*Node]*Node{}
	for i, n := range f.Inputs {
		if !f.Shared[i] {
			inputs[i] = NewInput(n.Name, slices.Concat([]int{members}, n.Shape))
			batched[n] = inputs[i]
		}
	}
	return inputs, Batch(f.Outputs, batched, members)
}

// Runner is a compiled Function with its own memory.
type Runner[T float32 | float64] interface {
	// Run computes out from in, whose sizes the caller has checked.
	Run(in, out [][]T) error
	// Bytes is the size of that memory.
	Bytes() int64
}
