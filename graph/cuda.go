package graph

import (
	"errors"
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/graph/internal/cuda"
)

// DeviceArray is a float64 array in the memory of the GPU, for data that stays there between runs of
// CUDA Programs. The memory is freed when the array is unreachable.
type DeviceArray struct {
	memory cuda.Array
	size   int
}

// NewDeviceArray returns an array of zeros.
func NewDeviceArray(size int) (*DeviceArray, error) {
	if size < 0 || size > maxElements {
		return nil, fmt.Errorf("a device array cannot have %d elements", size)
	}
	memory, err := cuda.NewArray(size)
	if err != nil {
		return nil, err
	}
	return &DeviceArray{memory, size}, nil
}

// CopyFrom sets the array to data, which has the same length.
func (a *DeviceArray) CopyFrom(data []float64) error {
	if err := a.holds(len(data)); err != nil {
		return err
	}
	return a.memory.Write(data)
}

// CopyTo waits for all earlier runs, and copies the array to data, which has the same length.
func (a *DeviceArray) CopyTo(data []float64) error {
	if err := a.holds(len(data)); err != nil {
		return err
	}
	return a.memory.Read(data)
}

func (a *DeviceArray) holds(size int) error {
	if a == nil || a.memory == nil {
		return errors.New("the device array was not made by NewDeviceArray")
	}
	if a.size != size {
		return fmt.Errorf("the device array has %d numbers, not %d", a.size, size)
	}
	return nil
}

// RunOnDevice is Run for a CUDA Program and arrays on the GPU. It returns once the work is queued, so a
// later call may be the one to report a fault of the device. A Float32 program converts on the GPU.
func (p *Program) RunOnDevice(in, out []*DeviceArray) error {
	if p.run64 == nil {
		p.start()
	}
	resident, ok := p.run64.(cuda.Resident)
	if !ok {
		if resident, ok = p.run32.(cuda.Resident); !ok {
			return errors.New("RunOnDevice needs a Program that was compiled for the cuda back end")
		}
	}
	if len(in) != len(p.inputs) || len(out) != len(p.outputs) {
		return fmt.Errorf("the program takes %d inputs and %d outputs, not %d and %d", len(p.inputs), len(p.outputs), len(in), len(out))
	}
	arrays := make([]cuda.Array, 0, len(in)+len(out))
	for i, a := range in {
		if err := a.holds(p.inputs[i]); err != nil {
			return fmt.Errorf("input %d (%s): %w", i, p.names[i], err)
		}
		arrays = append(arrays, a.memory)
	}
	for i, a := range out {
		if err := a.holds(p.outputs[i]); err != nil {
			return fmt.Errorf("output %d: %w", i, err)
		}
		if slices.Contains(arrays, a.memory) {
			return fmt.Errorf("output %d is also an input or another output; give it an array of its own", i)
		}
		arrays = append(arrays, a.memory)
	}
	if err := p.interrupt.Check(); err != nil {
		return err
	}
	return resident.RunOnDevice(arrays[:len(in)], arrays[len(in):])
}
