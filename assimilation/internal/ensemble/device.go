package ensemble

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/graph"
)

// device keeps the members of a single process on the GPU. As on the host, they are float64 and
// so is the analysis, whatever the precision of the model.
type device struct {
	*deviceFamily
	data *graph.DeviceArray
	view []float64
	lent bool // the caller may have changed view, so data is out of date
}

// deviceFamily is shared by a store and its copies.
type deviceFamily struct {
	Shape
	precision graph.Precision
	interrupt func() error
	spare     *graph.DeviceArray
	jobs      map[any]*job
	results   []float64
}

func newDevice(shape Shape, compute graph.Options) (Store, error) {
	family := &deviceFamily{Shape: shape, precision: compute.Precision, interrupt: compute.Interrupt, jobs: map[any]*job{}}
	var err error
	if family.spare, err = family.allocate(); err != nil {
		return nil, err
	}
	d := &device{deviceFamily: family}
	d.data, err = family.allocate()
	return d, err
}

func (f *deviceFamily) allocate() (*graph.DeviceArray, error) {
	a, err := graph.NewDeviceArray(f.Members * f.Width)
	if err != nil {
		return nil, fmt.Errorf("keeping %d members on the GPU: %w", f.Members, err)
	}
	return a, nil
}

// job is a program whose first input is the members, with device arrays for its other inputs.
type job struct {
	program *graph.Program
	in      []*graph.DeviceArray
	out     *graph.DeviceArray // if the result is for the host
}

// recipe describes a job.
type recipe struct {
	inputs  []graph.Value
	output  graph.Value
	options graph.Options
}

// maxJobs bounds the cache, in case every time brings a new operator.
const maxJobs = 64

// job compiles once for each key, or every time if the key is nil.
func (f *deviceFamily) job(key any, describe func() recipe) (*job, error) {
	if j := f.jobs[key]; j != nil {
		return j, nil
	}
	r := describe()
	r.options.Backend, r.options.Interrupt = graph.CUDA, f.interrupt
	program, err := graph.Compile(r.inputs, []graph.Value{r.output}, r.options)
	if err != nil {
		return nil, err
	}
	j := &job{program: program, in: make([]*graph.DeviceArray, len(r.inputs))}
	if len(f.jobs) >= maxJobs {
		clear(f.jobs)
	}
	if key != nil {
		f.jobs[key] = j
	}
	return j, nil
}

// run applies a job to the members and to arguments from the host.
func (d *device) run(j *job, out *graph.DeviceArray, arguments ...[]float64) (err error) {
	if d.lent {
		if err := d.data.CopyFrom(d.view); err != nil {
			return err
		}
		d.lent = false
	}
	j.in[0] = d.data
	for i, data := range arguments {
		if j.in[i+1] == nil {
			if j.in[i+1], err = graph.NewDeviceArray(len(data)); err != nil {
				return err
			}
		}
		if err := j.in[i+1].CopyFrom(data); err != nil {
			return err
		}
	}
	return j.program.RunOnDevice(j.in, []*graph.DeviceArray{out})
}

// update replaces the members by the result of a job.
func (d *device) update(key any, describe func() recipe, arguments ...[]float64) error {
	j, err := d.job(key, describe)
	if err == nil {
		err = d.run(j, d.spare, arguments...)
	}
	if err == nil {
		d.data, d.spare = d.spare, d.data
	}
	return err
}

// fetch returns the result of a job, a matrix that is valid until the next call.
func (d *device) fetch(rows, cols int, key any, describe func() recipe, arguments ...[]float64) (linalg.Matrix, error) {
	j, err := d.job(key, describe)
	if err == nil && j.out == nil {
		j.out, err = graph.NewDeviceArray(rows * cols)
	}
	if err == nil {
		err = d.run(j, j.out, arguments...)
	}
	if err != nil {
		return linalg.Matrix{}, err
	}
	d.results = linalg.Grow(d.results, rows*cols)
	return linalg.View(rows, cols, d.results), j.out.CopyTo(d.results)
}

// members stands for all the members in a recipe.
func (d *device) members() graph.Value { return graph.Input("members", d.Members, d.Width) }

func (d *device) ByVariable() (linalg.Matrix, error) { return d.ByMember() }

func (d *device) ByMember() (linalg.Matrix, error) {
	if !d.lent {
		d.view = linalg.Grow(d.view, d.Members*d.Width)
		if err := d.data.CopyTo(d.view); err != nil {
			return linalg.Matrix{}, err
		}
		d.lent = true
	}
	return linalg.View(d.Members, d.Width, d.view), nil
}

func (d *device) Advance(k *filtering.Kernel, arguments ...[]float64) error {
	return d.update(k, func() recipe {
		return recipe{slices.Concat(k.Own, k.Shared), k.Output, graph.Options{Precision: d.precision, Batch: d.Members, Shared: k.Shared}}
	}, arguments...)
}

// sized names a job whose shapes vary.
type sized struct {
	name string
	a, b int
}

// roundUp gives sizes that differ from one time to the next a few programs between them. It adds under a quarter.
func roundUp(size int) int {
	step := max(8, 1<<bits.Len(uint(size))/8)
	return max(1, (size+step-1)/step) * step
}

// padded returns a contiguous copy of m that zeros fill out to a larger shape.
func padded(m linalg.Matrix, rows, cols int) []float64 {
	whole := linalg.New(rows, cols)
	whole.Block(0, m.Rows).Columns(0, m.Cols).Copy(m)
	return whole.Data
}

func (d *device) Transform(u Update) error {
	n := d.Members
	if u.Right.Rows == 0 {
		return d.update("transform", func() recipe {
			x, left := d.members(), graph.Input("left", n, n)
			return recipe{inputs: []graph.Value{x, left}, output: left.MatMul(x)}
		}, padded(u.Left, n, n))
	}
	rank := roundUp(u.Right.Rows)
	return d.update(sized{name: "transform", a: rank}, func() recipe {
		x, left, right := d.members(), graph.Input("left", n, rank), graph.Input("right", rank, n)
		return recipe{inputs: []graph.Value{x, left, right}, output: x.Add(left.MatMul(right.MatMul(x)))}
	}, padded(u.Left, n, rank), padded(u.Right, rank, n))
}

func (d *device) Moments(mean, std []float64) error {
	both, err := d.fetch(2, d.Width, "moments", func() recipe {
		x := d.members()
		centre := x.Mean(0)
		spread := x.Sub(centre).Square().Sum(0).MulConst(1 / float64(d.Members-1)).Sqrt()
		return recipe{inputs: []graph.Value{x}, output: graph.Stack(0, centre, spread)}
	})
	if err == nil {
		copy(mean, both.Row(0))
		copy(std, both.Row(1))
	}
	return err
}

func (d *device) Inflate(mean, factors []float64) error {
	return d.update("inflate", func() recipe {
		x, centre, scale := d.members(), graph.Input("mean", d.Width), graph.Input("factors", d.Width)
		return recipe{inputs: []graph.Value{x, centre, scale}, output: centre.Add(scale.Mul(x.Sub(centre)))}
	}, mean[:d.Width], factors[:d.Width])
}

func (d *device) Copy(into Store) (Store, error) {
	j, err := d.job("copy", func() recipe {
		x := d.members()
		return recipe{inputs: []graph.Value{x}, output: x}
	})
	c, ok := into.(*device)
	if err == nil && !ok {
		c = &device{deviceFamily: d.deviceFamily}
		c.data, err = d.allocate()
	}
	if err != nil {
		return nil, err
	}
	c.lent = false
	return c, d.run(j, c.data)
}
