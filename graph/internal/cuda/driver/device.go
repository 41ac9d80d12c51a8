//go:build linux && (cuda || reckoncuda) && cgo

package driver

/*
#cgo LDFLAGS: -L${SRCDIR} -ldl
#include <cuda.h>

const char *reckon_load_driver(int *status);
*/
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"gorgonia.org/cu"
)

// Device is a GPU and its primary context. All work goes to the default stream, so it runs in the order given.
type Device struct {
	Arch        int // the compute capability, such as 80
	DriverMajor int

	name    string
	context cu.CUContext

	mutex sync.Mutex
	live  map[*allocation]bool
}

// Open returns the first device that CUDA_VISIBLE_DEVICES leaves visible. It stays open until the process ends.
var Open = sync.OnceValues(func() (*Device, error) {
	if err := load(); err != nil {
		return nil, err
	}
	d := &Device{DriverMajor: cu.Version() / 1000, live: map[*allocation]bool{}}
	if d.DriverMajor < 12 {
		return nil, fmt.Errorf("the NVIDIA driver supports CUDA %d, and 12 or later is needed; update it, or use the cpu back end", d.DriverMajor)
	}
	device, err := cu.GetDevice(0)
	if err != nil {
		return nil, failed("finding the device", err)
	}
	major, majorErr := device.Attribute(cu.ComputeCapabilityMajor)
	minor, minorErr := device.Attribute(cu.ComputeCapabilityMinor)
	d.name, err = device.Name()
	if err := cmp.Or(majorErr, minorErr, err); err != nil {
		return nil, failed("describing the device", err)
	}
	d.Arch = 10*major + minor
	if d.context, err = device.RetainPrimaryCtx(); err != nil {
		return nil, fmt.Errorf("%w; see with nvidia-smi whether another process holds it", failed("opening "+d.name, err))
	}
	return d, nil
})

func load() error {
	// The text of dlerror belongs to the thread.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var status C.int
	if reason := C.reckon_load_driver(&status); reason != nil {
		return fmt.Errorf("there is no NVIDIA driver (%s); install it, or use the cpu back end", C.GoString(reason))
	}
	switch status {
	case C.CUDA_SUCCESS:
		return nil
	case C.CUDA_ERROR_NO_DEVICE:
		return errors.New("there is no CUDA device; check nvidia-smi and CUDA_VISIBLE_DEVICES, or use the cpu back end")
	case C.CUDA_ERROR_STUB_LIBRARY:
		return errors.New("there is no NVIDIA driver, only the toolkit's stub of it; take the stubs folder out of LD_LIBRARY_PATH, or use the cpu back end")
	}
	return fmt.Errorf("the NVIDIA driver does not start (CUDA error %d); check nvidia-smi, or use the cpu back end", status)
}

func failed(doing string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("CUDA failed in %s: %w", doing, err)
}

// Do calls f with the context current. A context is current to an OS thread, so the goroutine keeps
// its thread meanwhile, and leaves it with the context that it had.
func (d *Device) Do(f func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := cu.PushCurrentCtx(d.context); err != nil {
		return failed("entering the context", err)
	}
	err := f()
	_, popErr := cu.PopCurrentCtx()
	return cmp.Or(err, failed("leaving the context", popErr))
}

// release frees something once no queued kernel can use it. After a failure the
// context is lost anyway, and the next call on it reports that.
func (d *Device) release(free func() error) {
	_ = d.Do(func() error { return cmp.Or(cu.Synchronize(), free()) })
}
