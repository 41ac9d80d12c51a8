package ensemble

import (
	"errors"
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/localize"
	"github.com/reckon-da/reckon/assimilation/internal/observe"
)

// locations places observed values at variables. An operator that does not say where its outputs lie is
// searched once, about the first members, which are the same for every process and for a resumed run.
type locations struct {
	cloud     *Cloud
	mean, std []float64
	operators map[operatorKey]*locatedOperator
}

type operatorKey struct {
	operator any
	slots    int
}

type locatedOperator struct {
	elements []int
	locator  *localize.Locator // kept only while some output is Nowhere
}

// ErrUnlocated is a fault in the problem that only an analysis can find.
var ErrUnlocated = errors.New("cannot localize a value whose derivative is zero wherever it was tried; " +
	"give the operator its locations (Locations in Go), or use etkf")

// maxOperators bounds the cache, in case every time brings a new operator.
const maxOperators = 256

func newLocations(c *Cloud) (*locations, error) {
	mean, std, err := c.Moments()
	return &locations{c, slices.Clone(mean[:c.Size]), slices.Clone(std[:c.Size]), map[operatorKey]*locatedOperator{}}, err
}

// appendTo adds the variable of each value of o, given the variances of their forecasts.
// A value that depends on nothing has no effect anywhere, so any variable will do for it.
func (l *locations) appendTo(dst []int, o filtering.Observation, variances []float64) ([]int, error) {
	if _, given := o.Location(0); given || filtering.IsLinear(o.Group) {
		for i := range o.Values {
			element, _ := o.Location(i)
			dst = append(dst, element%l.cloud.Size)
		}
		return dst, nil
	}
	known, err := l.located(o)
	if err != nil {
		return nil, err
	}
	var awake []int // outputs that were flat about the first members, but now differ among them
	for i := range o.Values {
		if known.elements[o.Output(i)] == localize.Nowhere && variances[i] > 1e-12*o.SigmaAt(i)*o.SigmaAt(i) {
			awake = append(awake, o.Output(i))
		}
	}
	if err := l.searchNow(known.locator, awake); err != nil {
		return nil, err
	}
	for i := range o.Values {
		element := known.elements[o.Output(i)]
		if element == localize.Nowhere {
			element = max(known.locator.Elements[o.Output(i)], 0)
		}
		dst = append(dst, element%l.cloud.Size)
	}
	if known.locator != nil {
		known.locator.Forget()
	}
	return dst, nil
}

func (l *locations) located(o filtering.Observation) (*locatedOperator, error) {
	key := operatorKey{observe.Identity(o.Operator), o.Slots()}
	if known := l.operators[key]; known != nil {
		return known, nil
	}
	locator, outputs := localize.NewLocator(o.Operator, o.Slots()*l.cloud.Size, l.cloud.Model.Compute.Interrupt), make([]int, o.Operator.Outputs())
	for i := range outputs {
		outputs[i] = i
	}
	if err := locator.Search(outputs, l.mean, l.std); err != nil {
		return nil, err
	}
	known := &locatedOperator{elements: slices.Clone(locator.Elements)}
	if slices.Contains(known.elements, localize.Nowhere) {
		known.locator = locator
		locator.Forget()
	}
	if len(l.operators) >= maxOperators {
		clear(l.operators)
	}
	l.operators[key] = known
	return known, nil
}

// searchNow locates outputs about the present members.
func (l *locations) searchNow(locator *localize.Locator, outputs []int) error {
	if len(outputs) == 0 {
		return nil
	}
	defer l.cloud.Changed() // the analysis is about to move them
	mean, std, err := l.cloud.Moments()
	if err != nil {
		return err
	}
	if err := locator.Search(outputs, mean[:l.cloud.Size], std[:l.cloud.Size]); err != nil {
		return err
	}
	for _, output := range outputs {
		if locator.Elements[output] == localize.Nowhere {
			return fmt.Errorf("output %d: %w", output, ErrUnlocated)
		}
	}
	return nil
}
