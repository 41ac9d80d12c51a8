package catalog

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/simulators"
)

type gridModelKeys struct {
	File       config.Path       `yaml:"file" check:"required" doc:"a NetCDF file or wide table whose grid the state has"`
	Dt         float64           `yaml:"dt" check:"positive" doc:"the spacing of the state's times"`
	Variables  map[string]string `yaml:"variables" doc:"the fields, as in {field: name_in_file}; every data variable by default"`
	Time       string            `yaml:"time" doc:"the time column or variable; found by its name or attributes by default"`
	Select     map[string]int    `yaml:"select" doc:"an index for each NetCDF dimension that the state should lack, as in {depth: 0}"`
	Dimensions []string          `yaml:"dimensions" doc:"names for the variables' dimensions, in order, which plain HDF5 lacks"`
	Ignore     []string          `yaml:"ignore" doc:"columns that are not fields"`
	Mask       string            `yaml:"mask" doc:"a NetCDF variable that is 0 on land; places that the file never has are land too"`
	NoLand     bool              `yaml:"no_land" doc:"the places that the file never has are gaps to estimate, and not land"`
	Periodic   []string          `yaml:"periodic" doc:"the axes that wrap around; a global longitude always does"`
}

func init() {
	registry.Model("grid", "The fields and grid of a data file, with no dynamics: the state persists", gridModelKeys{Dt: 1},
		func(k gridModelKeys, _ registry.Env) (simulators.Dynamics, error) {
			layout, err := k.layout()
			if err != nil {
				return nil, err
			}
			persist := func(in simulators.Inputs) fields.Values { return in.State }
			return &simulators.Model{Fields: layout, Dt: k.Dt, Advance: persist, Traits: simulators.Traits{Name: "grid"}}, nil
		})
}

// layout gives axes without coordinates their indices, so that distances exist along them.
func (k gridModelKeys) layout() (*fields.Layout, error) {
	if k.NoLand && k.Mask != "" {
		return nil, errors.New("mask gives the land, and no_land says that there is none; remove one")
	}
	path, err := k.File.Local()
	if err != nil {
		return nil, err
	}
	layout, err := dataset.ReadLayout(path, dataset.Options{Variables: k.Variables, Time: k.Time, Select: k.Select, Dimensions: k.Dimensions, Ignore: k.Ignore, Mask: k.Mask})
	if err != nil {
		return nil, err
	}
	list, names := layout.Fields(), []string{}
	for i, f := range list {
		list[i].Axes = slices.Clone(f.Axes)
		if k.NoLand {
			list[i].Land = placeless(f)
		}
		located := f.Positions != nil || slices.ContainsFunc(f.Axes, func(a fields.Axis) bool { return a.Values != nil })
		for j, a := range f.Axes {
			wraps := slices.Contains(k.Periodic, a.Name)
			if a.Values == nil && (wraps || !located) {
				a.Values = fields.Uniform(a.Name, a.Size, 0, 1).Values
			}
			if wraps && a.Period == 0 {
				a.Period = (slices.Max(a.Values) - slices.Min(a.Values)) * float64(a.Size) / float64(max(a.Size-1, 1))
			}
			list[i].Axes[j], names = a, append(names, a.Name)
		}
	}
	for _, name := range k.Periodic {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("periodic names the axis %q, which %s lacks; %s", name, k.File, config.Suggest(name, names))
		}
	}
	return fields.NewLayout(list...)
}

// placeless marks the values whose coordinates are missing, which nothing can estimate.
func placeless(f fields.Field) (land []bool) {
	for i := 0; f.Curvilinear && i < len(f.Land); i++ {
		places := f.Positions[0].Values
		land = append(land, math.IsNaN(places[i%len(places)]))
	}
	return land
}
