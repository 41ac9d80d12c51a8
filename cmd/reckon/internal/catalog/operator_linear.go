package catalog

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/operators"
)

// maxStations bounds a random network, so that a slip in its count is an error and not an exhausted machine.
const maxStations = 10_000_000

type linearOperatorKeys struct {
	Matrix [][]float64 `yaml:"matrix" check:"required" doc:"a row for each output, with a column for each variable of the state"`
}

type pointsOperatorKeys struct {
	Block config.Node

	Field string      `yaml:"field" doc:"the field to interpolate; the first by default"`
	At    [][]float64 `yaml:"at" doc:"the coordinates of each station, in the order of the field's axes"`
	Count int         `yaml:"count" check:"positive" doc:"or this many stations at random places"`
	Seed  uint64      `yaml:"seed" doc:"seed of those places, apart from the experiment's so that the network stays fixed"`
}

func init() {
	registry.Operator("linear", "a matrix times the state", linearOperatorKeys{}, buildLinearOperator)
	registry.Operator("points", "a field interpolated to fixed stations, on a grid or mesh", pointsOperatorKeys{Seed: 1}, buildPointsOperator)
}

func buildLinearOperator(k linearOperatorKeys, env registry.Env) (operators.Operator, error) {
	size := env.Layout.Size()
	if len(k.Matrix) == 0 || slices.ContainsFunc(k.Matrix, func(row []float64) bool { return len(row) != size }) {
		return nil, fmt.Errorf("matrix needs one or more rows of %d numbers, one for each variable of the state", size)
	}
	return operators.Dense(mat.NewDense(len(k.Matrix), size, slices.Concat(k.Matrix...))), nil
}

func buildPointsOperator(k pointsOperatorKeys, env registry.Env) (operators.Operator, error) {
	name := cmp.Or(k.Field, env.Layout.Names()[0])
	if err := config.CheckField(k.Block.Key("field"), name, env.Layout); err != nil {
		return nil, err
	}
	if (len(k.At) == 0) == (k.Count == 0) {
		return nil, errors.New("give either the stations' coordinates (at) or their number (count)")
	}
	if k.Count > maxStations {
		return nil, k.Block.Key("count").Errorf("the limit is %d stations", maxStations)
	}
	field, _ := env.Layout.Field(name)
	random := rand.New(rand.NewPCG(k.Seed, 0))
	for range k.Count {
		k.At = append(k.At, randomStation(field, random))
	}
	return operators.Interpolate(env.Layout, name, k.At)
}

// randomStation draws a place within a grid, at a node of a curvilinear one, or on the line between two nodes of a mesh.
func randomStation(field fields.Field, random *rand.Rand) []float64 {
	var station []float64
	if field.Curvilinear {
		station = randomStation(fields.Field{Axes: field.Axes[:len(field.Axes)-2]}, random)
		node := random.IntN(len(field.Positions[0].Values))
		return append(station, field.Positions[0].Values[node], field.Positions[1].Values[node])
	}
	if field.Positions != nil {
		nodes := field.Axes[0].Size
		a, b, share := random.IntN(nodes), random.IntN(nodes), random.Float64()
		for _, axis := range field.Positions {
			station = append(station, axis.Values[a]+share*(axis.Values[b]-axis.Values[a]))
		}
		return station
	}
	for _, axis := range field.Axes {
		if axis.Values == nil {
			station = append(station, float64(random.IntN(axis.Size)))
			continue
		}
		low := slices.Min(axis.Values)
		station = append(station, low+random.Float64()*cmp.Or(axis.Period, slices.Max(axis.Values)-low))
	}
	return station
}
