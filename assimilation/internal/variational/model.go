package variational

import (
	"slices"

	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// Positions in the drivers of a step. The forcing follows them.
const (
	timeDriver = iota
	dtDriver
	forcingDriver
)

// model is one traced step: next as a function of the state, of the drivers,
// which are given, and of the extras, which are estimated. The extras are the
// parameters and then, if model error has no inverse covariance, its control.
type model struct {
	*Setup
	state, drivers, extras, next graph.Value

	parameters, noise int  // the numbers of each kind of extra
	uneven, driven    bool // some step is short; the step reads its drivers
	programs          map[programKey]*program

	residuals []graph.Value // set by compiling a recorder
}

type programKey struct {
	name  string
	batch int
}

// Sequential says whether model error is estimated as a forcing, through its
// square root, since there is no cost to put on a jump between two states.
func Sequential(modelError prob.Distribution) bool {
	g, ok := prob.AsGaussian(modelError)
	return ok && !g.Invertible()
}

func newModel(s *Setup) *model {
	size := s.Dynamics.Layout().Size()
	m := &model{Setup: s, parameters: len(s.ParameterSigma), programs: map[programKey]*program{}}
	noise, _ := prob.AsGaussian(s.ModelError)
	if Sequential(s.ModelError) {
		m.noise = noise.Controls(size)
	}
	m.uneven = s.Axis.FirstShortStep() >= 0
	m.driven = m.uneven || s.Forcing != nil || simulators.UsesTime(s.Dynamics)
	m.state = graph.Input("state", size)
	m.drivers = graph.Input("drivers", forcingDriver+s.Forcing.Size())
	m.extras = graph.Input("extras", max(m.parameters+m.noise, 1))

	in := simulators.Flat{State: m.state, Time: m.drivers.Index(0, timeDriver)}
	if m.uneven {
		in.Dt = m.drivers.Index(0, dtDriver)
	}
	if s.Forcing != nil {
		in.Forcing = m.drivers.Slice(0, forcingDriver, m.drivers.Size())
	}
	if m.parameters > 0 {
		in.Parameters = s.Parameters.Split(m.extras.Slice(0, 0, m.parameters))
	}
	m.next = simulators.Apply(s.Dynamics, in)
	if m.noise > 0 {
		steps := graph.Scalar(1)
		if m.uneven {
			steps = in.Dt.MulConst(1 / s.Axis.Step)
		}
		centred, bias := splitBias(noise)
		draw := centred.Transform(m.extras.Slice(0, m.parameters, m.extras.Size()))
		m.next = m.next.Add(draw.Mul(steps.Sqrt())).Add(bias.Mul(steps))
	}
	return m
}

func splitBias(g prob.Gaussian) (centred prob.Gaussian, bias graph.Value) {
	if bias = graph.Scalar(0); g.Mean != nil {
		bias, g.Mean = graph.Const(g.Mean), nil
	}
	return g, bias
}

// drive fills in the drivers of the step from time k.
func (m *model) drive(k int, drivers []float64) error {
	if !m.driven {
		return nil
	}
	drivers[timeDriver], drivers[dtDriver] = m.Axis.Times[k], m.Axis.Dt(k)
	if m.Forcing == nil {
		return nil
	}
	return m.Forcing.At(m.Axis.Times[k], drivers[forcingDriver:])
}

// program returns a function of the step's inputs and of those that trace adds.
// In a batch, the extras are shared.
func (m *model) program(name string, batch int, trace func(*model) (more, outputs []graph.Value)) *program {
	key := programKey{name, batch}
	if m.programs[key] == nil {
		p := &program{options: m.Compute, trace: func() (inputs, outputs []graph.Value) {
			more, outputs := trace(m)
			return append(values(m.state, m.drivers, m.extras), more...), outputs
		}}
		if batch > 0 {
			p.options.Batch, p.options.Shared = batch, values(m.extras)
		}
		m.programs[key] = p
	}
	return m.programs[key]
}

// unknowns are the inputs that derivatives are taken by.
func (m *model) unknowns() []graph.Value {
	if m.parameters+m.noise == 0 {
		return values(m.state)
	}
	return values(m.state, m.extras)
}

// forward gives the next state.
func (m *model) forward(batch int) *program {
	return m.program("forward", batch, func(m *model) (more, outputs []graph.Value) { return nil, values(m.next) })
}

// adjoint takes the next state's cotangent, and gives those of the unknowns.
func (m *model) adjoint(batch int) *program {
	return m.program("adjoint", batch, (*model).traceAdjoint)
}

func (m *model) traceAdjoint() (cotangent, outputs []graph.Value) {
	cotangent = values(graph.Input("cotangent", m.state.Size()))
	return cotangent, graph.VJP(values(m.next), cotangent, m.unknowns())
}

// recording returns forward and adjoint in forms that pass m.residuals from one
// to the other, after their other outputs and inputs.
func (m *model) recording() (record, replay *program) {
	if p := m.programs[programKey{"record", 0}]; p != nil {
		return p, m.programs[programKey{"replay", 0}]
	}
	cotangent, gradients := m.traceAdjoint()
	m.residuals = graph.Residuals(values(m.next), gradients)
	record = m.program("record", 0, func(m *model) (more, outputs []graph.Value) { return nil, slices.Concat(values(m.next), m.residuals) })
	replay = m.program("replay", 0, func(m *model) (more, outputs []graph.Value) { return slices.Concat(cotangent, m.residuals), gradients })
	return record, replay
}

// tangent takes changes in the state and the extras, and gives the next state and
// its change.
func (m *model) tangent() *program {
	return m.program("tangent", 0, func(m *model) (changes, outputs []graph.Value) {
		changes = values(graph.Input("change", m.state.Size()), graph.Input("extra change", m.extras.Size()))
		return changes, values(m.next, graph.JVP(values(m.next), m.unknowns(), changes[:len(m.unknowns())])[0])
	})
}

// jump takes the state that follows the step, and the multiples of one step's
// bias and variance that have built up. It gives the cost of the model error, and
// the cost's derivatives by that state and by the unknowns.
func (m *model) jump(batch int) *program {
	return m.program("jump", batch, func(m *model) (more, outputs []graph.Value) {
		arrival, lengths := graph.Input("arrival", m.state.Size()), graph.Input("lengths", 2)
		steps, variance := lengths.Index(0, 0), lengths.Index(0, 1)
		var cost graph.Value
		if g, gaussian := prob.AsGaussian(m.ModelError); gaussian {
			centred, bias := splitBias(g)
			cost = centred.Cost(arrival.Sub(m.next).Sub(bias.Mul(steps))).Div(variance)
		} else {
			cost = prob.ErrorCost(m.ModelError, m.next.Add(arrival.Sub(m.next).Div(variance.Sqrt())), m.next)
		}
		return values(arrival, lengths), append(values(cost), graph.Grad(cost, append(values(arrival), m.unknowns()...)...)...)
	})
}

// jacobians takes the same multiples as jump. For each unknown it gives
// a matrix whose row i is the derivative of the whitened model error by element i.
func (m *model) jacobians(batch int) *program {
	return m.program("jacobians", batch, func(m *model) (more, outputs []graph.Value) {
		g, _ := prob.AsGaussian(m.ModelError)
		centred, _ := splitBias(g)
		lengths := graph.Input("lengths", 2)
		whitened := centred.Whiten(m.next).Mul(graph.Scalar(-1).Div(lengths.Index(0, 1).Sqrt()))
		for _, unknown := range m.unknowns() {
			outputs = append(outputs, graph.Batch(func(direction []graph.Value) []graph.Value {
				return graph.JVP(values(whitened), values(unknown), direction)
			}, identity(unknown.Size()))...)
		}
		return values(lengths), outputs
	})
}

func identity(n int) graph.Value {
	data := make([]float64, n*n)
	for i := range n {
		data[i*n+i] = 1
	}
	return graph.Const(data, n, n)
}

// checkFinite explains a state at step k that is not finite.
func (m *model) checkFinite(k int, state, healthy []float64) error {
	return simulators.CheckFinite(m.Dynamics, k, m.Axis.Times[k], state, healthy)
}
