//go:build linux && (cuda || reckoncuda) && cgo

package cuda

import (
	"runtime"
	"slices"
	"sync"
	"time"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/cuda/driver"
	"github.com/reckon-da/reckon/graph/internal/cuda/emit"
	"github.com/reckon-da/reckon/graph/internal/cuda/nvrtc"
	"github.com/reckon-da/reckon/graph/internal/ir"
)

// toolchain is the device and the compiler for it.
type toolchain struct {
	device   *driver.Device
	compiler *nvrtc.Compiler
}

var openToolchain = sync.OnceValues(func() (t toolchain, err error) {
	if t.device, err = driver.Open(); err == nil {
		t.compiler, err = nvrtc.New(t.device.Arch, t.device.DriverMajor)
	}
	return t, err
})

// compile stops waiting at an interrupt. NVRTC cannot be stopped, so it goes on, and leaves its result in the cache.
func (t toolchain) compile(source string, interrupt ir.Interrupt) ([]byte, error) {
	var image []byte
	done := make(chan error, 1)
	go func() {
		var err error
		image, err = t.compiler.Compile(source)
		done <- err
	}()
	for tick := time.Tick(20 * time.Millisecond); ; {
		select {
		case err := <-done:
			return image, err
		case <-tick:
			if err := interrupt.Check(); err != nil {
				return nil, err
			}
		}
	}
}

func load(source string, kernels int, interrupt ir.Interrupt) (*driver.Module, error) {
	t, err := openToolchain()
	if err != nil {
		return nil, err
	}
	image, err := t.compile(source, interrupt)
	if err != nil {
		return nil, err
	}
	names := make([]string, kernels)
	for i := range names {
		names[i] = emit.KernelName(i)
	}
	return t.device.Load(image, names)
}

// code is what all runners of a function share.
type code struct {
	*emit.Program
	device      *driver.Device
	module      *driver.Module
	constants   *driver.Memory
	elementSize int
	interrupt   ir.Interrupt
	sizes       []int // of the inputs, and then of the outputs
}

// Prepare compiles a function, and returns what makes runners for it. They are Resident.
func Prepare[T float32 | float64](f ir.Function) (func() ir.Runner[T], error) {
	t, err := openToolchain()
	if err != nil {
		return nil, err
	}
	c := &code{device: t.device, interrupt: f.Interrupt, elementSize: int(unsafe.Sizeof(T(0)))}
	for i, n := range slices.Concat(f.Inputs, f.Outputs) {
		if c.sizes = append(c.sizes, n.Size()); i >= len(f.Inputs) || !f.Shared[i] {
			c.sizes[i] *= max(f.Batch, 1)
		}
	}
	if c.Program, err = emit.New(f, c.elementSize); err != nil {
		return nil, err
	}
	if c.Kernels > 0 {
		if c.module, err = load(c.Source, c.Kernels, f.Interrupt); err != nil {
			return nil, err
		}
	}
	if c.constants, err = c.device.Allocate(len(c.ConstantData), "a program's constants"); err != nil {
		return nil, err
	}
	defer runtime.KeepAlive(c)
	err = c.device.Do(func() error { return driver.Upload(c.constants.Address, c.ConstantData) })
	c.Source, c.ConstantData = "", nil
	return func() ir.Runner[T] { return &runner[T]{code: c} }, err
}
