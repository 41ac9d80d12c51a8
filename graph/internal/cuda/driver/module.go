//go:build linux && (cuda || reckoncuda) && cgo

package driver

import (
	"errors"
	"fmt"
	"runtime"
	"unsafe"

	"gorgonia.org/cu"
)

// Module is loaded code, which is unloaded when the Module is unreachable.
type Module struct{ kernels []cu.Function }

// Load loads a cubin or PTX image, and finds the named kernels in it.
func (d *Device) Load(image []byte, names []string) (*Module, error) {
	m := &Module{kernels: make([]cu.Function, len(names))}
	err := d.Do(func() error {
		// LoadData copies the whole string, zero bytes included.
		module, err := cu.LoadData(string(image))
		if errors.Is(err, cu.OutOfMemory) {
			d.collect()
			module, err = cu.LoadData(string(image))
		}
		if errors.Is(err, cu.OutOfMemory) {
			return fmt.Errorf("too little GPU memory for the kernels on %s; use a larger GPU or the cpu back end", d.name)
		} else if err != nil {
			return fmt.Errorf("%w; the driver may be older than NVRTC", failed("loading the kernels", err))
		}
		runtime.AddCleanup(m, func(module cu.Module) { d.release(module.Unload) }, module)
		for i, name := range names {
			if m.kernels[i], err = module.Function(name); err != nil {
				return failed("finding the kernel "+name, err)
			}
		}
		return nil
	})
	return m, err
}

// Launch queues a kernel, within Do. Package cu copies eight bytes for each argument, so every parameter has that size.
func (m *Module) Launch(kernel, blocks, threads int, args []uint64) error {
	var few [32]unsafe.Pointer
	pointers := few[:0]
	for i := range args {
		pointers = append(pointers, unsafe.Pointer(&args[i]))
	}
	err := m.kernels[kernel].Launch(blocks, 1, 1, threads, 1, 1, 0, cu.NoStream, pointers)
	runtime.KeepAlive(m)
	return failed("launching a kernel", err)
}
