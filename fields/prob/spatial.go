package prob

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob/internal/correlation"
	"github.com/reckon-da/reckon/graph"
)

// Correlated returns the covariance exp(-d²/2length²) between variables of one
// field a distance d apart; [Gaussian.Sigma] or Sigmas give it its size.
// Different fields, and different layers of a field, are independent. Land has no variance.
//
// The directions are those of [fields.NewGeometry]. On the sphere d is the
// chord, in kilometres, which keeps the matrix positive semi-definite.
func Correlated(l *fields.Layout, length float64, directions ...string) (Covariance, error) {
	if err := positive("the correlation length", length); err != nil {
		return nil, err
	}
	geometry, err := fields.NewGeometry(l, directions...)
	if err != nil {
		return nil, fmt.Errorf("correlated covariance: %w", err)
	}
	r := &root{size: l.Size(), variances: slices.Repeat([]float64{1}, l.Size())}
	l.FillLand(r.variances, 0)
	var parts []func(control graph.Value) graph.Value
	for _, field := range l.Fields() {
		start, end := l.Range(field.Name)
		land := landOf(l, start, end)
		modes, sites, err := correlation.New(geometry, start, end, land, length)
		if err != nil {
			return nil, fmt.Errorf("field %q: %w", field.Name, err)
		}
		// One layer of a curvilinear grid may reach a site twice: in a halo, along a fold, or on land without a position.
		plane := 1
		if field.Curvilinear && len(directions) == 0 {
			plane = len(field.Positions[0].Values)
		}
		layers := stackLayers(sites, modes.Sites, plane)
		for i := range land {
			if land[i] {
				sites[i] = -1
			}
		}
		first, last := r.controls, r.controls+layers*modes.Count
		r.controls = last
		parts = append(parts, func(control graph.Value) graph.Value {
			return take(modes.Expand(control.Slice(0, first, last).Reshape(layers, modes.Count)).Reshape(-1), 0, sites)
		})
	}
	r.transform = func(control graph.Value) graph.Value { return concat(parts, control) }
	return r, nil
}

// stackLayers gives variables that share one of count sites different layers, each with controls of its own, unless they
// lie in the same run of plane variables. It numbers the sites through the layers, and returns how many those are.
func stackLayers(sites []int, count, plane int) (layers int) {
	visits, lastPlane := make([]int, count), make([]int, count)
	for i, site := range sites {
		if site < 0 {
			continue
		}
		if visits[site] == 0 || lastPlane[site] != i/plane {
			visits[site], lastPlane[site] = visits[site]+1, i/plane
		}
		sites[i] += (visits[site] - 1) * count
		layers = max(layers, visits[site])
	}
	return layers
}

// Ensemble returns the sample covariance of members, taken over both time and
// batch, times the taper exp(-d²/2length²). A length of zero means no taper.
// Distances are as in [Correlated], but the fields stay correlated with each other.
// Land has no variance, whatever the members hold there.
func Ensemble(members *fields.State, length float64, directions ...string) (Covariance, error) {
	anomalies, variances, err := scaledAnomalies(members)
	if err != nil {
		return nil, fmt.Errorf("ensemble covariance: %w", err)
	}
	l, count := members.Layout, anomalies.Shape()[0]
	r := &root{size: l.Size(), controls: count, variances: variances}
	if length == 0 {
		r.transform = func(control graph.Value) graph.Value { return control.MatMul(anomalies) }
		return r, nil
	}
	if err := positive("the taper length", length); err != nil {
		return nil, err
	}
	geometry, err := fields.NewGeometry(l, directions...)
	if err != nil {
		return nil, fmt.Errorf("ensemble covariance: %w", err)
	}
	modes, sites, err := correlation.New(geometry, 0, l.Size(), landOf(l, 0, l.Size()), length)
	if err != nil {
		return nil, fmt.Errorf("ensemble covariance: %w", err)
	}
	var parts []func(weights graph.Value) graph.Value
	for _, name := range l.Names() {
		start, end := l.Range(name)
		parts = append(parts, func(weights graph.Value) graph.Value {
			return take(weights, 1, sites[start:end]).Mul(anomalies.Slice(1, start, end)).Sum(0)
		})
	}
	r.controls = count * modes.Count
	r.transform = func(control graph.Value) graph.Value {
		return concat(parts, modes.Expand(control.Reshape(count, modes.Count)))
	}
	return r, nil
}

// scaledAnomalies returns the departures from the mean over √(members-1), and the variances.
func scaledAnomalies(members *fields.State) (graph.Value, []float64, error) {
	if err := members.Check(); err != nil {
		return graph.Value{}, nil, err
	}
	n := members.Layout.Size()
	count := len(members.Data) / n
	if count < 2 {
		return graph.Value{}, nil, fmt.Errorf("there must be at least 2 members, not %d", count)
	}
	data, mean, variances := slices.Clone(members.Data), make([]float64, n), make([]float64, n)
	members.Layout.FillLand(data, 0)
	for member := range slices.Chunk(data, n) {
		floats.AddScaled(mean, 1/float64(count), member)
	}
	for i, m := range mean {
		if math.IsNaN(m) || math.IsInf(m, 0) {
			return graph.Value{}, nil, fmt.Errorf("a member has no finite value for %s", members.Layout.Label(i))
		}
	}
	scale := 1 / math.Sqrt(float64(count-1))
	for member := range slices.Chunk(data, n) {
		for i := range member {
			member[i] = (member[i] - mean[i]) * scale
			variances[i] += member[i] * member[i]
		}
	}
	return graph.Const(data, count, n), variances, nil
}

// take is a slice where it can be, since a slice costs no copy. An index of -1 reads zero.
func take(v graph.Value, axis int, indices []int) graph.Value {
	for k, i := range indices {
		if i < 0 || i != indices[0]+k {
			return v.Take(axis, indices)
		}
	}
	return v.Slice(axis, indices[0], indices[0]+len(indices))
}

func concat(parts []func(graph.Value) graph.Value, arg graph.Value) graph.Value {
	values := make([]graph.Value, len(parts))
	for i, part := range parts {
		values[i] = part(arg)
	}
	return graph.Concat(0, values...)
}
