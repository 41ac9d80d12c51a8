package ensemble

import (
	"fmt"
	"maps"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// Cloud is a set of members that follow the model. It is the part that all ensemble and particle methods share.
type Cloud struct {
	Shape
	Model *filtering.Model
	Store Store
	// Background is what the first states were drawn from.
	Background prob.Distribution
	// Linearize predicts observations from the tangent of their operator at the mean.
	Linearize bool
	// Sample says how far the spread of the members can be trusted.
	Sample filtering.Sample

	held      map[int]Store
	unused    []Store
	noise     filtering.Noise
	observer  filtering.Observer
	predicted linalg.Matrix
	project   *filtering.Kernel
	pairs     pairwise
	ranks     []int

	mean, std []float64
	known     bool // whether mean and std describe Store
}

// NewCloud draws members from the prior.
func NewCloud(model *filtering.Model, members int, t team.Team, prior Prior) (*Cloud, error) {
	c := &Cloud{Shape: Shape{members, model.Size(), model.Width(), t}, Model: model, Background: prior.State, held: map[int]Store{}}
	c.observer.Compute = model.Compute
	c.mean, c.std = make([]float64, c.Width), make([]float64, c.Width)
	_, gaussianStart := prob.AsGaussian(prior.State)
	_, gaussianError := prob.AsGaussian(model.Error)
	c.Sample = filtering.Sample{Members: float64(members), HeavyTails: !gaussianStart || model.Error != nil && !gaussianError}
	var err error
	if c.Store, err = NewStore(c.Shape, model.Compute); err != nil {
		return nil, err
	}
	return c, c.draw(prior)
}

// constrained reports whether the model restricts increments, as walls and fixed volumes do.
func (c *Cloud) constrained() bool { return simulators.TraitsOf(c.Model.Dynamics).Project != nil }

func (c *Cloud) projected(row, base graph.Value) graph.Value {
	return c.Model.WithState(row, base.Add(simulators.ProjectIncrement(c.Model.Dynamics, c.Model.State(row).Sub(base))))
}

// constrain projects the change of each member since before.
func (c *Cloud) constrain(before Store) error {
	if c.project == nil {
		row, old := graph.Input("member", c.Width), graph.Input("before", c.Width)
		c.project = &filtering.Kernel{Own: []graph.Value{row, old}, Output: c.projected(row, c.Model.State(old))}
	}
	old, err := before.ByMember()
	if err != nil {
		return err
	}
	c.Changed()
	return c.Store.Advance(c.project, old.Data)
}

// Changed must follow any change that a caller makes to Store.
func (c *Cloud) Changed() { c.known = false }

// SetStates replaces the states of the members, given those of all of them end to end.
func (c *Cloud) SetStates(states []float64) error {
	own, err := c.Store.ByMember()
	if err != nil {
		return err
	}
	first, end := team.Own(c.Team, c.Members)
	own.Columns(0, c.Size).Copy(linalg.View(c.Members, c.Size, states).Block(first, end))
	c.Changed()
	return nil
}

// Forecast advances the members by one step.
func (c *Cloud) Forecast(s filtering.Step) error {
	c.Changed()
	first, end := team.Own(c.Team, c.Members)
	k, arguments, err := c.noise.Arguments(c.Model, s, first, end)
	if err != nil {
		return err
	}
	if err := c.Store.Advance(k, arguments...); err != nil || c.Model.Error == nil || c.Model.Additive() {
		return err
	}
	members, err := c.Store.ByMember()
	if err != nil {
		return err
	}
	scale := c.Model.ErrorScale(s)
	return c.noise.Each(c.Model.Seed, first, end, c.Size, func(member int, streams *filtering.Streams) error {
		state, drawn := members.Row(member - first)[:c.Size], make([]float64, c.Size)
		if err := prob.Perturb(c.Model.Error, streams.At(filtering.ModelError, s.Index, member), drawn, state); err != nil {
			return fmt.Errorf("model error: %w", err)
		}
		for i, v := range drawn {
			state[i] += scale * (v - state[i])
		}
		return nil
	})
}

// Moments returns the mean and standard deviation of the members.
func (c *Cloud) Moments() (mean, std []float64, err error) {
	if !c.known {
		c.known, err = true, c.Store.Moments(c.mean, c.std)
	}
	return c.mean, c.std, err
}

// copyOf copies a store into recycled memory.
func (c *Cloud) copyOf(s Store) (Store, error) {
	var into Store
	if n := len(c.unused); n > 0 {
		into, c.unused = c.unused[n-1], c.unused[:n-1]
	}
	return s.Copy(into)
}

func (c *Cloud) recycle(s Store) {
	if s != nil {
		c.unused = append(c.unused, s)
	}
}

// Hold keeps a copy of the members for later observations of them.
func (c *Cloud) Hold(index int) (err error) {
	c.held[index], err = c.Store.Copy(c.held[index])
	return err
}

// Release drops what Hold kept.
func (c *Cloud) Release(index int) { delete(c.held, index) }

// Stores returns the present members, and then those held, oldest first.
func (c *Cloud) Stores() []Store {
	stores := []Store{c.Store}
	for _, index := range c.heldIndices() {
		stores = append(stores, c.held[index])
	}
	return stores
}

func (c *Cloud) heldIndices() []int {
	if len(c.held) == 0 {
		return nil
	}
	return slices.Sorted(maps.Keys(c.held))
}

// Predict returns the values that each of this process's members predicts. They are valid until the next call.
func (c *Cloud) Predict(due []filtering.Observation) (linalg.Matrix, error) {
	first, end := team.Own(c.Team, c.Members)
	predicted, offset := c.predicted.Resize(end-first, filtering.Count(due)), 0
	for _, o := range due {
		if err := c.predict(o, predicted.Columns(offset, offset+len(o.Values))); err != nil {
			return predicted, fmt.Errorf("%s: %w", o.Label(), err)
		}
		offset += len(o.Values)
	}
	return predicted, nil
}

func (c *Cloud) predict(o filtering.Observation, dst linalg.Matrix) error {
	linearize := c.Linearize && !filtering.IsLinear(o.Group)
	if o.Terms == nil && !linearize {
		return c.Store.Observe(o.Group, dst)
	}
	states, err := c.observer.Combine(o, func(index int) (linalg.Matrix, error) {
		store := c.held[index]
		if index == o.Index {
			store = c.Store
		}
		members, err := store.ByMember()
		return members.Columns(0, c.Size), err
	})
	if err != nil {
		return err
	}
	if !linearize {
		return c.observer.Predict(o.Group, states, dst)
	}
	mean, centre := linalg.New(1, states.Cols), linalg.New(1, dst.Cols)
	if err := columnMoments(c.Shape, states, 0, mean.Data, make([]float64, states.Cols)); err != nil {
		return err
	}
	if err := c.observer.Predict(o.Group, mean, centre); err != nil {
		return err
	}
	anomalies := states.Clone()
	addToRows(anomalies, -1, mean.Data)
	err = c.observer.Tangent(o.Group, mean.Data, anomalies, dst)
	addToRows(dst, 1, centre.Data)
	return err
}

// estimate describes a store. It lends the members only where that costs nothing.
func (c *Cloud) estimate(label filtering.Label, s Store, mean, std []float64) filtering.Estimate {
	e := filtering.Estimate{Label: label, Mean: mean, Std: std}
	if h, ok := s.(*host); ok && c.Team.Size() == 1 {
		e.Members, _ = h.view(h.data)
	}
	return e
}
