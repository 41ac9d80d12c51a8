package training

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/datafile"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// maxValues bounds simulated data, which are held in memory.
const maxValues = 1 << 30

// simulationStream keeps the training trajectories apart from a twin's truth of the same seed.
const simulationStream = 0x747261696e

type dataKeys struct {
	Model     registry.ModelChoice `yaml:"model" doc:"the model to simulate, as in an experiment"`
	Frames    int                  `yaml:"frames" check:"min=2" doc:"frames in each simulated trajectory"`
	Every     int                  `yaml:"every" check:"positive" doc:"model steps between frames"`
	Members   int                  `yaml:"members" check:"positive" doc:"independent trajectories"`
	SpinUp    *int                 `yaml:"spin_up" check:"nonnegative" doc:"model steps discarded first; by default the model's own"`
	Coarsen   int                  `yaml:"coarsen" check:"positive" doc:"points to keep along each axis, as block means; kolmogorov gives u and v as means over cell faces"`
	Precision string               `yaml:"precision" check:"oneof=float64 float32" doc:"the precision of the simulation"`

	datafile.Keys
	TimeUnit string   `yaml:"time_unit" check:"oneof=seconds minutes hours days weeks months years" doc:"the unit that the file's dates become; by default days"`
	Periodic []string `yaml:"periodic" doc:"the file's axes that wrap around, if it does not say so itself"`
}

var simulationKeys = []string{"model", "frames", "every", "members", "spin_up", "coarsen", "precision"}

func (k dataKeys) check(block config.Node) error {
	if k.Model.IsSet() == k.File.IsSet() {
		return block.Errorf("give either a model to simulate or a file")
	}
	for _, key := range block.Keys() {
		if forModel := slices.Contains(simulationKeys, key); forModel && k.File.IsSet() {
			return block.Key(key).Errorf("this is for a model, but the data come from a file; remove it")
		} else if !forModel && k.Model.IsSet() {
			return block.Key(key).Errorf("this is for a file, but the data come from a model; remove it")
		}
	}
	return nil
}

func (r *Recipe) data(ctx context.Context, check func(blank *fields.State) error) (*fields.State, error) {
	if r.keys.Data.Model.IsSet() {
		return r.simulate(ctx, check)
	}
	data, err := r.keys.Data.read()
	return data, r.root.Key("data").Wrap(err)
}

func (k dataKeys) read() (*fields.State, error) {
	path, options, err := k.Options(dataset.Clock{Unit: k.TimeUnit})
	if err != nil {
		return nil, err
	}
	layout, err := dataset.ReadLayout(path, options)
	if err != nil {
		return nil, err
	}
	series, err := dataset.ReadSeries(path, layout, options)
	if err != nil {
		return nil, err
	}
	if k.Mask != "" {
		fillLand(&series.State)
	}
	if err := series.Complete(); err != nil {
		return nil, fmt.Errorf("training data must have no gaps: %w", err)
	}
	series.Layout, err = withPeriods(layout, k.Periodic)
	return &series.State, err
}

// fillLand gives the points that have no value at any time the mean of their field, and leaves other gaps.
func fillLand(s *fields.State) {
	for _, name := range s.Layout.Names() {
		field, _ := s.FieldMatrix(name) // the name is the layout's own
		rows, points := field.Dims()
		wet, sum, count := make([]bool, points), 0.0, 0.0
		for i := range rows {
			for j, v := range field.RawRowView(i) {
				if !math.IsNaN(v) {
					wet[j], sum, count = true, sum+v, count+1
				}
			}
		}
		field.Apply(func(_, j int, v float64) float64 {
			if wet[j] {
				return v
			}
			return sum / count
		}, field)
	}
}

// withPeriods makes the named axes repeat one spacing after their last point.
func withPeriods(l *fields.Layout, names []string) (*fields.Layout, error) {
	all := slices.Clone(l.Fields())
	var known []string
	for i := range all {
		all[i].Axes = slices.Clone(all[i].Axes)
		for j, a := range all[i].Axes {
			if known = append(known, a.Name); !slices.Contains(names, a.Name) {
				continue
			}
			if len(a.Values) < 2 {
				a = fields.Ring(a.Name, a.Size)
			} else {
				a.Period = math.Abs(a.Values[a.Size-1]-a.Values[0]) * float64(a.Size) / float64(a.Size-1)
			}
			all[i].Axes[j] = a
		}
	}
	slices.Sort(known)
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("periodic: the file has no axis %q; %s", name, config.Suggest(name, slices.Compact(known)))
		}
	}
	return fields.NewLayout(all...)
}

// simulate shows check the data's shape and times before it fills them.
func (r *Recipe) simulate(ctx context.Context, check func(blank *fields.State) error) (*fields.State, error) {
	k, block := r.keys.Data, r.root.Key("data")
	var compute graph.Options
	if k.Precision == "float32" {
		compute.Precision = graph.Float32
	}
	model, err := k.Model.Build(registry.Env{Seed: r.keys.Seed, Compute: compute})
	if err != nil {
		return nil, err
	}
	layout, coarsen, err := coarsening(model, k.Coarsen, compute)
	if err != nil {
		return nil, block.Key("coarsen").Wrap(err)
	}
	if values := float64(k.Members) * max(float64(k.Frames)*float64(layout.Size()), float64(model.Layout().Size())); values > maxValues {
		return nil, block.Errorf("these data would take %.3g GB; use fewer frames or members, or coarsen them", values*8e-9)
	}
	traits, rng := simulators.TraitsOf(model), rand.New(rand.NewPCG(r.keys.Seed, simulationStream))
	spinUp, size := *cmp.Or(k.SpinUp, &traits.SpinUp), model.Layout().Size()
	data := fields.NewState(layout, make([]float64, k.Frames), k.Members)
	for frame := range data.Times {
		data.Times[frame] = float64(frame*k.Every) * model.TimeStep()
	}
	if err := check(data); err != nil {
		return nil, err
	}
	o := simulators.RolloutOptions{Steps: spinUp + (k.Frames-1)*k.Every, Members: k.Members, Noise: rng, Compute: compute}
	return data, simulators.Rollout(ctx, model, starts(traits, rng, k.Members, size), o, func(step int, _ float64, states []float64) error {
		r.progress(assimilation.Progress{Stage: "simulating step", Done: step, Total: o.Steps})
		if step -= spinUp; step < 0 || step%k.Every != 0 {
			return nil
		}
		for member := range k.Members {
			if err := coarsen.Run([][]float64{states[member*size:][:size]}, [][]float64{data.Member(step/k.Every, member)}); err != nil {
				return err
			}
		}
		return nil
	})
}

func starts(traits simulators.Traits, rng *rand.Rand, members, size int) []float64 {
	states := make([]float64, members*size)
	for state := range slices.Chunk(states, size) {
		if traits.Start != nil {
			traits.Start(rng, state)
			continue
		}
		for i := range state {
			state[i] = rng.NormFloat64()
		}
	}
	return states
}

// Simulate writes the recipe's simulated data to a NetCDF file, and trains nothing.
func (r *Recipe) Simulate(ctx context.Context, path string) error {
	k := r.keys.Data
	if !k.Model.IsSet() {
		return r.root.Key("data").Errorf("there is no model to simulate")
	}
	data, err := r.simulate(ctx, (*fields.State).Check)
	if err != nil {
		return err
	}
	header := dataset.Header{Layout: data.Layout, Float32: k.Precision == "float32", Attributes: map[string]string{"data": r.root.Key("data").String()}}
	if k.Members > 1 {
		header.Members = k.Members
	}
	w, err := dataset.CreateNetCDF(path, header)
	if err != nil {
		return config.Input(err)
	}
	defer w.Discard()
	for frame, t := range data.Times {
		if err := w.Append(t, data.At(frame), nil); err != nil {
			return err
		}
	}
	return w.Close()
}
