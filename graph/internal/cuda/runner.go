//go:build linux && (cuda || reckoncuda) && cgo

package cuda

import (
	"runtime"
	"sync"

	"github.com/reckon-da/reckon/graph/internal/cuda/driver"
	"github.com/reckon-da/reckon/graph/internal/cuda/emit"
)

// runner is code with its own device memory, which it takes at the first run.
type runner[T float32 | float64] struct {
	*code
	scratch *driver.Memory // and the workspace, and the table of slots
	staging *driver.Memory // inputs and outputs that come from the host or are of another precision
	slots   []uint64
	args    []uint64
}

// aligned rounds a size up to what the driver aligns allocations to.
func aligned(bytes int) int { return (bytes + 255) &^ 255 }

func (r *runner[T]) Bytes() int64 {
	return int64(aligned(r.ScratchBytes) + aligned(r.WorkspaceBytes) + 8*r.Table)
}

func (r *runner[T]) start() (err error) {
	if r.scratch != nil {
		return nil
	}
	if r.scratch, err = r.device.Allocate(int(r.Bytes()), "a program's intermediate values"); err != nil {
		return err
	}
	r.slots = make([]uint64, r.Table+1)
	r.slots[r.Constants], r.slots[r.Scratch] = r.constants.Address, r.scratch.Address
	r.slots[r.Workspace] = r.slots[r.Scratch] + uint64(aligned(r.ScratchBytes))
	r.slots[r.Table] = r.slots[r.Workspace] + uint64(aligned(r.WorkspaceBytes))
	return nil
}

// stage points the inputs and outputs at the runner's own memory.
func (r *runner[T]) stage() (err error) {
	if err := r.start(); err != nil {
		return err
	}
	bytes := 0
	for i, size := range r.sizes {
		r.slots[i] = uint64(bytes)
		bytes += aligned(size * r.elementSize)
	}
	if r.staging == nil {
		if r.staging, err = r.device.Allocate(bytes, "a program's inputs and outputs"); err != nil {
			return err
		}
	}
	for i := range r.sizes {
		r.slots[i] += r.staging.Address
	}
	return nil
}

// launch queues all the kernels.
func (r *runner[T]) launch() error {
	if r.NeedsTable {
		if err := driver.Upload(r.slots[r.Table], r.slots[:r.Table]); err != nil {
			return err
		}
	}
	for _, l := range r.Launches {
		if err := r.interrupt.Check(); err != nil {
			return err
		}
		r.args = r.args[:0]
		for _, a := range l.Args {
			value := uint64(a.Offset)
			if a.Slot != emit.NoSlot {
				value += r.slots[a.Slot]
			}
			r.args = append(r.args, value)
		}
		if err := r.module.Launch(l.Kernel, l.Blocks, emit.Threads, r.args); err != nil {
			return err
		}
	}
	return nil
}

func (r *runner[T]) Run(in, out [][]T) error {
	if err := r.stage(); err != nil {
		return err
	}
	defer runtime.KeepAlive(r)
	return r.device.Do(func() error {
		for i, a := range in {
			if err := driver.Upload(r.slots[i], a); err != nil {
				return err
			}
		}
		err := r.launch()
		for i := 0; i < len(out) && err == nil; i++ {
			err = driver.Download(out[i], r.slots[len(in)+i])
		}
		return err
	})
}

func (r *runner[T]) RunOnDevice(in, out []Array) error {
	defer runtime.KeepAlive([]any{r, in, out})
	if r.elementSize == 4 {
		return r.runConverted(in, out)
	}
	if err := r.start(); err != nil {
		return err
	}
	for i, a := range in {
		r.slots[i] = a.(*array).Address
	}
	for i, a := range out {
		r.slots[len(in)+i] = a.(*array).Address
	}
	return r.device.Do(r.launch)
}

var loadConversions = sync.OnceValues(func() (*driver.Module, error) { return load(emit.Conversions, 2, nil) })

// runConverted runs a float32 program on float64 arrays.
func (r *runner[T]) runConverted(in, out []Array) error {
	conversions, err := loadConversions()
	if err != nil {
		return err
	}
	if err := r.stage(); err != nil {
		return err
	}
	convert := func(kernel int, to, from uint64, size int) {
		if err == nil && size > 0 {
			r.args = append(r.args[:0], to, from, uint64(size))
			err = conversions.Launch(kernel, emit.Blocks(size), emit.Threads, r.args)
		}
	}
	return r.device.Do(func() error {
		for i, a := range in {
			convert(0, r.slots[i], a.(*array).Address, r.sizes[i])
		}
		if err == nil {
			err = r.launch()
		}
		for i, a := range out {
			convert(1, a.(*array).Address, r.slots[len(in)+i], r.sizes[len(in)+i])
		}
		return err
	})
}
