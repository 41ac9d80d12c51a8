package training

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
	"github.com/reckon-da/reckon/simulators/spectral"
)

// coarsening returns the layout of the frames, and a program from a model's state to one. Zero points keeps the grid.
func coarsening(model simulators.Dynamics, points int, compute graph.Options) (*fields.Layout, *graph.Program, error) {
	state := graph.Input("state", model.Layout().Size())
	coarse, values := slices.Clone(model.Layout().Fields()), model.Layout().Split(state)
	if points > 0 && simulators.TraitsOf(model).Name == "kolmogorov" {
		u, v := spectral.FaceVelocities(values["vorticity"], points)
		coarse, values = faceFields(points), fields.Values{"u": u, "v": v}
	} else if points > 0 {
		for i, f := range coarse {
			coarse[i], values[f.Name] = blockMeans(f, values[f.Name], points)
		}
	}
	layout, err := fields.NewLayout(coarse...)
	if err != nil {
		return nil, nil, err
	}
	program, err := graph.Compile([]graph.Value{state}, []graph.Value{layout.Join(values)}, compute)
	return layout, program, err
}

// faceFields puts u on each cell's right face and v on its top face.
func faceFields(cells int) []fields.Field {
	const length = 2 * math.Pi
	axis := func(name, direction string, offset float64) fields.Axis {
		a := fields.Uniform(name, cells, offset*length/float64(cells), length/float64(cells))
		a.Period, a.Direction = length, direction
		return a
	}
	return []fields.Field{
		{Name: "u", Axes: []fields.Axis{axis("y", "y", 0.5), axis("x_face", "x", 1)}},
		{Name: "v", Axes: []fields.Axis{axis("y_face", "y", 1), axis("x", "x", 0.5)}},
	}
}

// blockMeans averages a field along each axis that has coordinates.
func blockMeans(f fields.Field, v graph.Value, points int) (fields.Field, graph.Value) {
	f.Axes, f.Land = slices.Clone(f.Axes), nil
	if f.Curvilinear { // its positions, like the land, are those of the fine grid
		f.Positions, f.Curvilinear = nil, false
	}
	for i, a := range f.Axes {
		if a.Values == nil {
			continue
		}
		if a.Size%points != 0 {
			return f, graph.Errorf("axis %s of field %s has %d points, which is not a multiple of %d", a.Name, f.Name, a.Size, points)
		}
		v = v.Reshape(slices.Replace(f.Shape(), i, i+1, points, a.Size/points)...).Mean(i + 1)
		f.Axes[i].Size, f.Axes[i].Values = points, nil
		for block := range slices.Chunk(a.Values, a.Size/points) {
			f.Axes[i].Values = append(f.Axes[i].Values, stat.Mean(block, nil))
		}
	}
	return f, v
}
