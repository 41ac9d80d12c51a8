package fields_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func staggered() *fields.Layout {
	face := fields.Uniform("x_face", 4, 0.5, 1)
	face.Direction, face.Period = "x", 4
	layers := fields.Axis{Name: "layer", Size: 2}
	return must(fields.NewLayout(
		fields.Field{Name: "h", Axes: []fields.Axis{layers, fields.Ring("x", 4)}},
		fields.Field{Name: "u", Axes: []fields.Axis{face}},
		fields.Field{Name: "level"},
	))
}

func TestLabelsAndIndicesAreInverse(t *testing.T) {
	l := staggered()
	for i := range l.Size() {
		assert.Equal(t, i, must(l.Index(l.Label(i))), l.Label(i))
	}
	assert.Equal(t, "h[1,2]", l.Label(6))
	assert.Equal(t, "level", l.Label(12))
	assert.Equal(t, 6, must(l.Index("h[6]")))
	for _, bad := range []string{"h", "h[2,0]", "h[0,0,0]", "u[-1]", "u[a]", "u[", "v[0]", ""} {
		_, err := l.Index(bad)
		assert.Error(t, err, "Index(%q)", bad)
	}
}

func TestBadLayoutsAreRefused(t *testing.T) {
	on := func(axes ...fields.Axis) fields.Field { return fields.Field{Name: "a", Axes: axes} }
	for want, list := range map[string][]fields.Field{
		"at least one field": nil,
		"two fields":         {on(), on()},
		"at least one point": {on(fields.Ring("x", 0))},
		"2 coordinates":      {on(fields.Axis{Name: "x", Size: 3, Values: []float64{0, 1}})},
		"coordinate NaN":     {on(fields.Axis{Name: "x", Values: []float64{math.NaN()}})},
		"different names":    {on(fields.Ring("x", 2), fields.Ring("x", 3))},
		"too many":           {on(fields.Axis{Name: "x", Size: 1 << 30}, fields.Axis{Name: "y", Size: 1 << 30})},
		"each point":         {{Name: "a", Positions: []fields.Axis{fields.Ring("x", 2)}}},
	} {
		_, err := fields.NewLayout(list...)
		assert.ErrorContains(t, err, want)
	}
}

func TestJoinUndoesSplit(t *testing.T) {
	l, flat := staggered(), fields.Uniform("", 13, 0, 1).Values
	values := l.Split(graph.Const(flat))
	got, _ := l.Join(values).Constant()
	assert.Equal(t, flat, got)
	values["h"] = values["h"].Transpose(1, 0)
	assert.ErrorContains(t, l.Join(values).Err(), `"h"`)
}

func TestViewsShareData(t *testing.T) {
	s := fields.NewState(staggered(), []float64{0, 0.3, 1}, 2)
	must(s.FieldMatrix("u")).Set(5, 1, 7)
	must(s.FieldTensor("h", 1, 0)).Float64s()[6] = 9
	assert.Equal(t, 7.0, s.Field("u", 2, 1)[1])
	assert.Equal(t, 9.0, must(s.Tensor().At(1, 0, 6)))
	for _, view := range []*fields.State{
		must(fields.FromMatrix(s.Layout, s.Times, s.Matrix())),
		must(fields.FromTensor(s.Layout, s.Times, s.Tensor())),
	} {
		assert.Equal(t, 2, view.Members)
		assert.Same(t, &s.Data[0], &view.Data[0])
	}
	_, err := fields.FromMatrix(s.Layout, []float64{0, 1, 2, 3}, s.Matrix())
	assert.Error(t, err, "6 rows for 4 times")
}

func TestDistances(t *testing.T) {
	globe := must(fields.NewLayout(fields.Field{Name: "t", Axes: []fields.Axis{
		{Name: "lat", Values: []float64{0, 90}, Units: "degrees_north"},
		{Name: "lon", Values: []float64{0, 350}, Units: "degree_E"},
	}}))
	mesh := must(fields.NewLayout(fields.Field{
		Name: "c", Axes: []fields.Axis{{Name: "node", Size: 2}},
		Positions: []fields.Axis{{Name: "x", Values: []float64{0, 3}}, {Name: "y", Values: []float64{0, 4}}},
	}))
	for _, c := range []struct {
		l    *fields.Layout
		a, b string
		want float64
	}{
		{staggered(), "h[0,0]", "h[1,3]", 1},
		{staggered(), "h[0,0]", "u[3]", 0.5},
		{staggered(), "h[0,2]", "level", 0},
		{globe, "t[0,0]", "t[0,1]", fields.EarthRadius * math.Pi / 18},
		{globe, "t[0,0]", "t[1,1]", fields.EarthRadius * math.Pi / 2},
		{mesh, "c[0]", "c[1]", 5},
	} {
		g := must(fields.NewGeometry(c.l))
		got := g.Distance(g.Position(nil, must(c.l.Index(c.a))), g.Position(nil, must(c.l.Index(c.b))))
		assert.InDelta(t, c.want, got, 1e-9, "%s to %s", c.a, c.b)
	}
	_, err := fields.NewGeometry(must(fields.NewLayout(fields.Field{Name: "a"})))
	assert.Error(t, err, "a layout without coordinates")
}
