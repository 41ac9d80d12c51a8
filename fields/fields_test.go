package fields_test

import (
	"math"
	"slices"
	"strings"
	"testing"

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
		if got, err := l.Index(l.Label(i)); got != i || err != nil {
			t.Errorf("Index(%q) = %d, %v; want %d", l.Label(i), got, err, i)
		}
	}
	if l.Label(6) != "h[1,2]" || l.Label(12) != "level" || must(l.Index("h[6]")) != 6 {
		t.Errorf("labels are %q and %q", l.Label(6), l.Label(12))
	}
	for _, bad := range []string{"h", "h[2,0]", "h[0,0,0]", "u[-1]", "u[a]", "u[", "v[0]", ""} {
		if _, err := l.Index(bad); err == nil {
			t.Errorf("Index(%q) was accepted", bad)
		}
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
		if _, err := fields.NewLayout(list...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %q", err, want)
		}
	}
}

func TestJoinUndoesSplit(t *testing.T) {
	l, flat := staggered(), fields.Uniform("", 13, 0, 1).Values
	values := l.Split(graph.Const(flat))
	if got, _ := l.Join(values).Constant(); !slices.Equal(got, flat) {
		t.Errorf("got %v", got)
	}
	values["h"] = values["h"].Transpose(1, 0)
	if err := l.Join(values).Err(); err == nil || !strings.Contains(err.Error(), `"h"`) {
		t.Errorf("a transposed field gave %v", err)
	}
}

func TestViewsShareData(t *testing.T) {
	s := fields.NewState(staggered(), []float64{0, 0.3, 1}, 2)
	must(s.FieldMatrix("u")).Set(5, 1, 7)
	must(s.FieldTensor("h", 1, 0)).Float64s()[6] = 9
	if s.Field("u", 2, 1)[1] != 7 || must(s.Tensor().At(1, 0, 6)) != 9.0 {
		t.Error("a write through a view was lost")
	}
	for _, view := range []*fields.State{
		must(fields.FromMatrix(s.Layout, s.Times, s.Matrix())),
		must(fields.FromTensor(s.Layout, s.Times, s.Tensor())),
	} {
		if view.Members != 2 || &view.Data[0] != &s.Data[0] {
			t.Error("the state was copied or lost its batch axis")
		}
	}
	if _, err := fields.FromMatrix(s.Layout, []float64{0, 1, 2, 3}, s.Matrix()); err == nil {
		t.Error("6 rows were accepted for 4 times")
	}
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
		if math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s to %s is %g, want %g", c.a, c.b, got, c.want)
		}
	}
	if _, err := fields.NewGeometry(must(fields.NewLayout(fields.Field{Name: "a"}))); err == nil {
		t.Error("a layout without coordinates has a geometry")
	}
}
