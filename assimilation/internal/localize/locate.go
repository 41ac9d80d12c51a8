package localize

import (
	"math"
	"math/rand/v2"

	"github.com/reckon-da/reckon/assimilation/internal/observe"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// Nowhere is the location of an output whose derivative was zero at every state tried.
const Nowhere = -1

// Locator finds the input that each output of an operator depends on most, from its derivatives at several states.
type Locator struct {
	// Elements holds the result for each output.
	Elements []int

	slopes    []float64 // the largest so far, for each output
	group     operators.Group
	inputs    int
	evaluator *observe.Evaluator
}

// NewLocator returns a locator that has every output Nowhere.
func NewLocator(h operators.Operator, inputs int, interrupt func() error) *Locator {
	l := &Locator{
		Elements: make([]int, h.Outputs()), slopes: make([]float64, h.Outputs()),
		group: operators.Group{Operator: h}, inputs: inputs, evaluator: observe.NewEvaluator(graph.Options{Interrupt: interrupt}),
	}
	l.Forget()
	return l
}

// Forget undoes every Search.
func (l *Locator) Forget() {
	for i := range l.Elements {
		l.Elements[i], l.slopes[i] = Nowhere, 0
	}
}

const (
	// Every output is tried at typicalStates, and those still Nowhere at up to allStates, which lie ever further out.
	typicalStates, allStates = 3, 36
	// firstClasses exceeds the reach of most stencils, and is prime so that the rows of a grid fall in different classes.
	firstClasses = 13
)

// Search locates the given outputs, at states drawn about a mean. An operator of several times sees the mean repeated.
func (l *Locator) Search(outputs []int, mean, std []float64) error {
	rng := rand.New(rand.NewPCG(1, 2))
	state, direction, change := make([]float64, l.inputs), make([]float64, l.inputs), make([]float64, len(l.Elements))
	for try := 0; try < allStates && len(outputs) > 0; try++ {
		for j := range state {
			state[j], direction[j] = probe(try, mean[j%len(mean)], std[j%len(std)], rng), 1+rng.Float64()
		}
		if err := l.evaluator.Tangent(&l.group, state, direction, change); err != nil {
			return err
		}
		var moving, rest []int
		for _, i := range outputs {
			if size := math.Abs(change[i]); size > 0 && size <= math.MaxFloat64 {
				moving = append(moving, i)
			}
		}
		if err := l.searchAt(state, moving, direction); err != nil {
			return err
		}
		for _, i := range outputs {
			if try+1 < typicalStates || l.Elements[i] == Nowhere {
				rest = append(rest, i)
			}
		}
		outputs = rest
	}
	return nil
}

// probe draws one variable of a state. Later tries go beyond thresholds, and some keep one sign for logarithms and roots.
func probe(try int, mean, std float64, rng *rand.Rand) float64 {
	if try < typicalStates {
		return mean + std*rng.NormFloat64()
	}
	if std == 0 {
		std = max(math.Abs(mean), 1)
	}
	v := mean + std*math.Pow(3, float64(try/3-1))*rng.NormFloat64()
	return [3]float64{v, math.Abs(v), -math.Abs(v)}[try%3]
}

// searchAt uses tangents that each serve all the outputs, with ever more classes, until adjoints of the rest are cheaper.
func (l *Locator) searchAt(state []float64, outputs []int, marks []float64) (err error) {
	for classes := firstClasses; len(outputs) > 3*classes && err == nil; classes = 3*classes + 2 {
		outputs, err = l.byTangents(state, outputs, min(classes, l.inputs), marks)
		if classes >= l.inputs {
			break
		}
	}
	if err != nil {
		return err
	}
	return l.byAdjoints(state, outputs)
}

// byTangents perturbs every classes-th input at once. If an output reads just one of those, weighting them by their
// numbers tells which, and weighting them by random marks confirms it. It returns the outputs that it cannot settle.
func (l *Locator) byTangents(state []float64, outputs []int, classes int, marks []float64) (unsettled []int, err error) {
	type entry struct {
		element int
		slope   float64
	}
	n := len(l.Elements)
	best, shared := make([]entry, n), make([]float64, n)
	direction, plain, numbered, marked := make([]float64, l.inputs), make([]float64, n), make([]float64, n), make([]float64, n)
	for class := range classes {
		clear(direction)
		for pass, dst := range [][]float64{plain, numbered, marked} {
			for j := class; j < l.inputs; j += classes {
				direction[j] = [3]float64{1, float64(j / classes), marks[j]}[pass]
			}
			if err := l.evaluator.Tangent(&l.group, state, direction, dst); err != nil {
				return nil, err
			}
		}
		for _, i := range outputs {
			slope, element := math.Abs(plain[i]), float64(class)+float64(classes)*math.Round(numbered[i]/plain[i])
			if !(element >= 0 && element < float64(l.inputs) && math.Abs(marked[i]-marks[int(element)]*plain[i]) <= 1e-6*slope) {
				shared[i] = max(shared[i], slope, math.Abs(marked[i]))
			} else if outweighs(slope, int(element), best[i].slope, best[i].element) {
				best[i] = entry{int(element), slope}
			}
		}
	}
	for _, i := range outputs {
		if best[i].slope > 10*shared[i] {
			l.consider(i, best[i].element, best[i].slope)
		} else {
			unsettled = append(unsettled, i)
		}
	}
	return unsettled, nil
}

func (l *Locator) byAdjoints(state []float64, outputs []int) error {
	cotangent, gradient := make([]float64, len(l.Elements)), make([]float64, l.inputs)
	for _, i := range outputs {
		clear(gradient)
		cotangent[i] = 1
		if err := l.evaluator.Adjoint(&l.group, state, cotangent, gradient); err != nil {
			return err
		}
		cotangent[i] = 0
		for j, slope := range gradient {
			l.consider(i, j, math.Abs(slope))
		}
	}
	return nil
}

func (l *Locator) consider(output, element int, slope float64) {
	if outweighs(slope, element, l.slopes[output], l.Elements[output]) {
		l.Elements[output], l.slopes[output] = element, slope
	}
}

// outweighs gives a tie to the first element, as for a matrix, so that rounding does not decide it.
func outweighs(slope float64, element int, other float64, otherElement int) bool {
	const tie = 1e-9
	return slope > other*(1+tie) || slope > other*(1-tie) && element < otherElement
}
