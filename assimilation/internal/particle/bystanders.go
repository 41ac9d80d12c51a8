package particle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/ensemble"
	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/simulators"
)

// ties sorts the inputs of a model step into groups that are still independent of each other. One more entry, the
// last, stands for the observations. The variables outside its group are bystanders: the weights say nothing of
// them, so weighting and resampling them would only make their moments wander. Nil ties have no bystanders.
//
// Each entry is the number of its group. The inputs are the row, the model's draws, and then the model error.
type ties []int

// maxTied bounds the width for which bystanders are sought. It is far beyond what particles can estimate.
const maxTied = 256

// newTies ties what the background and the model error correlate.
func newTies(model *filtering.Model, background prob.Distribution) ties {
	errors := model.Width() + model.Draws()
	if errors > maxTied || simulators.TraitsOf(model.Dynamics).Project != nil {
		return nil
	}
	t := make(ties, errors+model.Size()+1)
	for i := range t {
		t[i] = i
	}
	for i := range model.Size() {
		t.join(i, errors+i)
	}
	if !t.joinCorrelated(background, model.Size()) || !t.joinCorrelated(model.Error, model.Size()) {
		return nil
	}
	return t
}

// joinCorrelated reports whether it can tell which variables of d are independent.
func (t ties) joinCorrelated(d prob.Distribution, size int) bool {
	switch d.(type) {
	case nil, prob.StudentT, prob.Huber, prob.LogNormal:
		return true
	}
	g, ok := prob.AsGaussian(d)
	if !ok || g.Covariance == nil {
		return ok
	}
	root, err := g.Root(size)
	if err != nil {
		return false
	}
	for i := range size {
		for j := range i {
			if a, b := root.RawRowView(i), root.RawRowView(j); math.Abs(floats.Dot(a, b)) > 1e-12*floats.Norm(a, 2)*floats.Norm(b, 2) {
				t.join(i, j)
			}
		}
	}
	return true
}

func (t ties) join(a, b int) {
	if from, to := t[a], t[b]; from != to {
		for i, group := range t {
			if group == from {
				t[i] = to
			}
		}
	}
}

func (t ties) observations() int { return len(t) - 1 }

func (t ties) bystander(column int) bool { return t != nil && t[column] != t[t.observations()] }

// leaders returns the first of each group, among the first n inputs.
func (t ties) leaders(n int) (leaders []int) {
	for i, group := range t[:n] {
		if slices.Index(t, group) == i {
			leaders = append(leaders, i)
		}
	}
	return leaders
}

// swap exchanges a group's values between the two halves of the rows of m, whose columns are the inputs from first on.
// Whatever then changes depends on that group, even where no derivative would show it.
func (t ties) swap(m linalg.Matrix, first, group int) {
	half := m.Rows / 2
	for j, g := range t[first:][:m.Cols] {
		for i := 0; g == group && i < half; i++ {
			a, b := m.Row(i), m.Row(m.Rows-half+i)
			a[j], b[j] = b[j], a[j]
		}
	}
}

// watcher keeps ties up to date, by trying the model and the operators on the particles themselves.
type watcher struct {
	cloud              *ensemble.Cloud
	noise              filtering.Noise
	runner             filtering.Runner
	rows, base, output linalg.Matrix
}

// With more than fewGroups, a step is tried on only someParticles, which differ from step to step.
const fewGroups, someParticles = 8, 256

// step ties the groups that the coming step mixes.
func (w *watcher) step(t ties, s filtering.Step) error {
	c := w.cloud
	leaders := t.leaders(c.Width + c.Model.Draws())
	if len(leaders) < 2 {
		return nil
	}
	count := c.Members
	if len(leaders) > fewGroups {
		count = min(count, someParticles)
	}
	first := s.Index * count % (c.Members - count + 1)
	k, arguments, err := w.noise.Arguments(c.Model, s, first, first+count)
	if err != nil {
		return err
	}
	members, err := c.Store.ByMember()
	if err != nil {
		return err
	}
	w.rows.Resize(count, c.Width).Copy(members.Block(first, first+count))
	swap := func(group int) {
		t.swap(w.rows, 0, group)
		input := c.Width
		for i, own := range k.Own[1:] {
			t.swap(linalg.View(count, own.Size(), arguments[i]), input, group)
			input += own.Size()
		}
	}
	if err := w.runner.Run(k, count, w.base.Resize(count, c.Width).Data, w.rows.Data, arguments...); err != nil {
		return err
	}
	for _, leader := range leaders {
		swap(t[leader])
		if err := w.runner.Run(k, count, w.output.Resize(count, c.Width).Data, w.rows.Data, arguments...); err != nil {
			return err
		}
		swap(t[leader])
		for j := range c.Width {
			if t[j] != t[leader] && columnsDiffer(w.base.Columns(j, j+1), w.output.Columns(j, j+1)) {
				t.join(j, leader)
			}
		}
	}
	return nil
}

// observe ties to the observations the groups that they read.
func (w *watcher) observe(t ties, due []filtering.Observation) error {
	c := w.cloud
	var opaque []filtering.Observation
	for _, o := range due {
		if !filtering.IsLinear(o.Group) {
			opaque = append(opaque, o)
			continue
		}
		for i := range o.Values {
			index, _, _ := o.Row(i)
			for _, j := range index {
				t.join(j%c.Size, t.observations())
			}
		}
	}
	if opaque == nil {
		return nil
	}
	predicted, err := c.Predict(opaque)
	if err != nil {
		return err
	}
	w.base.Resize(predicted.Rows, predicted.Cols).Copy(predicted)
	for _, leader := range t.leaders(c.Size) {
		if !t.bystander(leader) {
			continue
		}
		if err = w.swapStores(t, t[leader]); err == nil {
			predicted, err = c.Predict(opaque)
		}
		if err == nil {
			err = w.swapStores(t, t[leader])
		}
		if err != nil {
			return err
		}
		if columnsDiffer(w.base, predicted) {
			t.join(leader, t.observations())
		}
	}
	return nil
}

func (w *watcher) swapStores(t ties, group int) error {
	for _, store := range w.cloud.Stores() {
		x, err := store.ByMember()
		if err != nil {
			return err
		}
		t.swap(x, 0, group)
	}
	return nil
}

func columnsDiffer(a, b linalg.Matrix) bool {
	for i := range a.Rows {
		if !floats.Same(a.Row(i), b.Row(i)) {
			return true
		}
	}
	return false
}
