//go:build linux && (cuda || reckoncuda) && cgo

package driver

// #include <cuda.h>
import "C"

import (
	"errors"
	"fmt"
	"runtime"
	"unsafe"
	"weak"

	"gorgonia.org/cu"
)

// Memory is device memory, which is freed when the Memory is unreachable. Who uses its
// Address must keep it alive until the work is queued.
type Memory struct {
	Address uint64
}

type allocation struct {
	address cu.DevicePtr
	owner   weak.Pointer[owner]
}

// owner has a pointer, which keeps the runtime from packing it with other small objects that may live longer.
type owner struct {
	Memory
	_ *byte
}

// Allocate returns memory with unspecified contents. The purpose is for the error.
func (d *Device) Allocate(bytes int, purpose string) (*Memory, error) {
	o, a := &owner{}, &allocation{}
	err := d.Do(func() (err error) {
		size := int64(max(bytes, 1)) // the driver refuses 0
		if a.address, err = cu.MemAlloc(size); errors.Is(err, cu.OutOfMemory) {
			d.collect()
			a.address, err = cu.MemAlloc(size)
		}
		if errors.Is(err, cu.OutOfMemory) {
			free, total, _ := cu.MemInfo()
			return fmt.Errorf("too little GPU memory for %s: it needs %.4g MB, and %s has %.4g MB free of %.4g MB; use fewer members, float32, a larger GPU or the cpu back end",
				purpose, float64(size)/1e6, d.name, float64(free)/1e6, float64(total)/1e6)
		}
		return failed("allocating "+purpose, err)
	})
	if err != nil {
		return nil, err
	}
	o.Address, a.owner = uint64(a.address), weak.Make(o)
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.live[a] = true
	runtime.AddCleanup(o, func(a *allocation) {
		d.mutex.Lock()
		defer d.mutex.Unlock()
		d.free(a)
	}, a)
	return &o.Memory, nil
}

// collect frees all unreachable memory now. The collector does not see the device fill up.
func (d *Device) collect() {
	runtime.GC()
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for a := range d.live {
		if a.owner.Value() == nil {
			d.free(a)
		}
	}
}

func (d *Device) free(a *allocation) {
	if d.live[a] {
		delete(d.live, a)
		d.release(func() error { return cu.MemFree(a.address) })
	}
}

// number is an element that holds no pointer.
type number interface {
	byte | uint64 | float32 | float64
}

// Upload copies data to an address, within Do. The caller may change data as soon as it returns.
//
// Copies call the driver directly. Package cu takes an untyped pointer, and cgo then panics
// if the data is an array within a struct that also holds pointers.
func Upload[T number](address uint64, data []T) error {
	if len(data) == 0 {
		return nil
	}
	bytes := asBytes(data)
	return failed("copying to the device", result(cu.Success, C.cuMemcpyHtoD(C.CUdeviceptr(address), unsafe.Pointer(&bytes[0]), C.size_t(len(bytes)))))
}

// Download fills data from an address, within Do. It waits for the queued kernels, and reports their faults.
func Download[T number](data []T, address uint64) error {
	if len(data) == 0 {
		return nil
	}
	bytes := asBytes(data)
	return failed("a kernel, or in copying from the device", result(cu.Success, C.cuMemcpyDtoH(unsafe.Pointer(&bytes[0]), C.CUdeviceptr(address), C.size_t(len(bytes)))))
}

// Clear sets bytes to zero, within Do.
func Clear(address uint64, bytes int) error {
	if bytes == 0 {
		return nil
	}
	return failed("clearing memory", cu.MemsetD8(cu.DevicePtr(address), 0, int64(bytes)))
}

func asBytes[T number](data []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&data[0])), len(data)*int(unsafe.Sizeof(data[0])))
}

// result turns a status into cu's type of error, which has no exported name.
func result[E interface {
	~int
	error
}](success E, status C.CUresult) error {
	if E(status) == success {
		return nil
	}
	return E(status)
}
