package simulators

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/graph"
)

// CheckOptions sets up [Check]. The zero value works.
type CheckOptions struct {
	// State is where to test. The default is Traits.Start, perturbed so that it
	// does not sit on a kink of the model.
	State []float64
	// Time is the time of State.
	Time float64
	// Steps is the number of steps to chain. The default is 2.
	Steps int
	// Seed chooses the state and the directions.
	Seed uint64
	// Forcing replaces the model's own.
	Forcing *Forcing
	// Compute chooses the back end and the precision.
	Compute graph.Options
}

// CheckResult is the outcome of one test.
type CheckResult struct {
	Name   string
	Passed bool
	// Error is the relative error, and Tolerance the largest that passes.
	Error, Tolerance float64
	// Detail says what was compared, or what to look for after a failure.
	Detail string
}

// CheckReport is the outcome of [Check].
type CheckReport []CheckResult

// Err returns an error that lists the failed tests, or nil if all passed.
func (r CheckReport) Err() error {
	var failures []error
	for _, test := range r {
		if !test.Passed {
			failures = append(failures, fmt.Errorf("%s failed with error %.2g, above %.2g: %s", test.Name, test.Error, test.Tolerance, test.Detail))
		}
	}
	return errors.Join(failures...)
}

// String gives a line to each test.
func (r CheckReport) String() string {
	var text strings.Builder
	for _, test := range r {
		verdict := "FAIL"
		if test.Passed {
			verdict = "ok"
		}
		fmt.Fprintf(&text, "%-4s  %-30s  error %7.1e  limit %5.0e  %s\n", verdict, test.Name, test.Error, test.Tolerance, test.Detail)
	}
	return text.String()
}

// Check tests what every assimilation method relies on:
//
//   - the Taylor test: the tangent predicts the effect of a small change;
//   - the adjoint identity: ⟨Jv, w⟩ = ⟨v, Jᵀw⟩;
//   - a batch gives the same states as its members do one at a time.
//
// The first two are run for the state, the parameters and the forcing. The
// error is for a model that could not be run; failed tests are in the report.
func Check(ctx context.Context, d Dynamics, o CheckOptions) (CheckReport, error) {
	p, err := newProbe(ctx, d, o)
	if err != nil {
		return nil, err
	}
	var report CheckReport
	for i := range p.controls {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		results, err := p.checkDerivatives(i)
		if err != nil {
			return nil, err
		}
		report = append(report, results...)
	}
	batched, err := p.checkBatch()
	if err != nil {
		return nil, err
	}
	return append(report, batched), nil
}

// judge makes a result, whose detail is the advice if the test failed.
func judge(name string, err, tolerance float64, detail, advice string) CheckResult {
	passed := err <= tolerance
	if !passed {
		detail = advice
	}
	return CheckResult{Name: name, Passed: passed, Error: err, Tolerance: tolerance, Detail: detail}
}

// checkDerivatives runs the Taylor test and the adjoint identity for one control.
func (p *probe) checkDerivatives(i int) ([]CheckResult, error) {
	c := p.controls[i]
	v, w := c.direction(p.rng), make([]float64, len(p.base))
	fillNormal(p.rng, w)
	outputs, wrt := []graph.Value{p.output}, []graph.Value{c.input}
	tangent, cotangent := graph.Input("tangent", len(v)), graph.Input("cotangent", len(w))
	jv, err := p.evaluate(graph.JVP(outputs, wrt, []graph.Value{tangent})[0], tangent, v)
	if err != nil {
		return nil, err
	}
	jtw, err := p.evaluate(graph.VJP(outputs, []graph.Value{cotangent}, wrt)[0], cotangent, w)
	if err != nil {
		return nil, err
	}
	taylor, err := p.checkTaylor(i, v, jv)
	if err != nil {
		return nil, err
	}
	// The typical size of the product, which itself may be near zero by chance.
	typical := max(floats.Norm(jv, 2), math.Abs(floats.Dot(jv, w)))
	gap := relative(math.Abs(floats.Dot(jv, w)-floats.Dot(v, jtw)), typical)
	adjoint := judge("adjoint identity ("+c.name+")", gap, p.tolerance(1e-10, 1e-3), "<Jv,w> against <v,J'w>",
		"the gradient is not the transpose of the tangent; look for Sqrt, Log, Pow or Div at zero, also in the unused branch of a Select")
	return []CheckResult{taylor, adjoint}, nil
}

// checkTaylor shrinks a step along v. If jv is right, the remainder of a centred
// difference falls as the square of the step until rounding takes over. If not,
// it levels off at the error in jv.
func (p *probe) checkTaylor(i int, v, jv []float64) (CheckResult, error) {
	best, bestStep := math.Inf(1), 0.0
	for h := 0.1; h > 1e-10; h /= 10 {
		ahead, err := p.runDisplaced(i, v, h)
		if err != nil {
			return CheckResult{}, err
		}
		behind, err := p.runDisplaced(i, v, -h)
		if err != nil {
			return CheckResult{}, err
		}
		slope := floats.SubTo(ahead, ahead, behind)
		floats.Scale(0.5/h, slope)
		size := max(floats.Norm(jv, 2), floats.Norm(slope, 2))
		if size == 0 && h < 0.1 {
			break // the step is lost in rounding, which says nothing for a tangent of zero
		}
		if gap := relative(floats.Distance(slope, jv, 2), size); gap < best {
			best, bestStep = gap, h
		}
	}
	return judge("Taylor test ("+p.controls[i].name+")", best, p.tolerance(1e-6, 1e-2),
		fmt.Sprintf("tangent against a centred difference of %.0e", bestStep),
		"the tangent does not match finite differences; look for StopGradient, a jump (Floor, Sign, Select) or a singular point"), nil
}

func (p *probe) checkBatch() (CheckResult, error) {
	const members = 3
	var states, alone []float64
	for range members {
		v := p.controls[0].direction(p.rng)
		const spread = 1e-3
		result, err := p.runDisplaced(0, v, spread)
		if err != nil {
			return CheckResult{}, err
		}
		states, alone = append(states, floats.AddScaledTo(v, p.controls[0].value, spread, v)...), append(alone, result...)
	}
	inputs, values := p.arguments()
	compute := p.compute
	compute.Batch, compute.Shared = members, inputs[1:]
	program, err := graph.Compile(inputs, []graph.Value{p.output}, compute)
	if err != nil {
		return CheckResult{}, err
	}
	values[0] = states
	together := make([]float64, len(alone))
	if err := program.Run(values, [][]float64{together}); err != nil {
		return CheckResult{}, err
	}
	gap := relative(floats.Distance(together, alone, 2), floats.Norm(alone, 2))
	return judge("batched equals unbatched", gap, p.tolerance(1e-11, 1e-4), fmt.Sprintf("%d members", members),
		"members differ from single runs, or a state close to this one blows up"), nil
}

// relative is gap/size, with 0/0 = 0.
func relative(gap, size float64) float64 {
	if gap == 0 {
		return 0
	}
	return gap / size
}

func checkSource(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x636865636b)) }
