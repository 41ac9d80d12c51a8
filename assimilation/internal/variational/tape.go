package variational

import (
	"github.com/reckon-da/reckon/assimilation/internal/checkpoint"
	"github.com/reckon-da/reckon/assimilation/internal/memory"
)

// residualBudget caps the memory for a step's intermediate values. Beyond it,
// fetching them from main memory takes longer than computing them again.
const residualBudget = 64 << 20

// A tape is the storage for one gradient. In order of preference it keeps every
// state with the residuals of its step, every state, or checkpoints.
type tape struct {
	steps int
	slots [][]float64
	plan  []checkpoint.Action // nil if there is a slot for every state

	forward, adjoint *program
	// The arguments of both programs at each step, if there is no plan.
	calls []stepCalls

	drivers, extras, extraGradient []float64
	cotangents                     [2][]float64 // of even and odd steps
	spares                         [2][]float64
}

type stepCalls struct{ forwardIn, forwardOut, adjointIn, adjointOut [][]float64 }

// Slots is the number of states that a gradient over so many steps stores within
// a budget. It is below checkpoint.MinSlots if the budget is too small.
func Slots(steps, size int, budget int64) int {
	return int(min(int64(steps)+1, budget/(8*int64(size))))
}

func (e *Engine) newTape(steps int) (*tape, error) {
	if e.tape != nil && e.tape.steps == steps {
		return e.tape, nil
	}
	e.tape = nil
	m, n := e.model, e.size
	t := &tape{
		steps: steps, slots: make([][]float64, max(Slots(steps, n, e.Memory), min(steps+1, checkpoint.MinSlots))),
		forward: m.forward(0), adjoint: m.adjoint(0),
		drivers: make([]float64, m.drivers.Size()), extras: make([]float64, m.extras.Size()), extraGradient: make([]float64, m.extras.Size()),
	}
	for i := range 2 {
		t.cotangents[i], t.spares[i] = make([]float64, n), make([]float64, n)
	}
	perStep := n
	if budget := min(e.Memory, residualBudget) / 8 / int64(steps+1); steps > 0 && int64(2*n) <= budget {
		record, replay := m.recording()
		for _, r := range m.residuals {
			perStep += wholeLines(r.Size())
		}
		if int64(perStep) > budget {
			perStep = n
		} else {
			t.forward, t.adjoint = record, replay
		}
	}
	storage := memory.Floats(len(t.slots) * wholeLines(perStep))
	for i := range t.slots {
		t.slots[i] = storage[i*wholeLines(perStep):][:n]
	}
	if len(t.slots) <= steps {
		t.plan = checkpoint.Plan(steps+1, len(t.slots))
	} else {
		t.prepareCalls(m, wholeLines(perStep), perStep > n)
	}
	if steps > 0 {
		if err := t.forward.compile(); err != nil {
			return nil, err
		}
		if err := t.adjoint.compile(); err != nil {
			return nil, err
		}
	}
	e.tape = t
	return t, nil
}

// wholeLines rounds a number of values up to whole cache lines, unless it is so
// small that the padding would outweigh them.
func wholeLines(n int) int {
	if n < 16 {
		return n
	}
	return (n + 7) &^ 7
}

// prepareCalls lays each step's residuals at the end of its slot's stride.
func (t *tape) prepareCalls(m *model, stride int, recording bool) {
	t.calls = make([]stepCalls, t.steps)
	for k := range t.calls {
		state := t.slots[k]
		// The adjoint's inputs begin with the forward step's.
		in := append(make([][]float64, 0, 4+len(m.residuals)), state, t.drivers, t.extras, t.cotangents[(k+1)%2])
		out := append(make([][]float64, 0, 1+len(m.residuals)), t.slots[k+1])
		for i, end := 0, stride; recording && i < len(m.residuals); i++ {
			size := m.residuals[i].Size()
			end -= wholeLines(size)
			in, out = append(in, state[end:end+size]), append(out, state[end:end+size])
		}
		t.calls[k] = stepCalls{in[:3], out, in, [][]float64{t.cotangents[k%2], t.extraGradient}[:len(m.unknowns())]}
	}
}
