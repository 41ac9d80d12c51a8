//go:build linux && (cuda || reckoncuda) && cgo

package cuda

import (
	"fmt"
	"runtime"

	"github.com/reckon-da/reckon/graph/internal/cuda/driver"
)

type array struct {
	device *driver.Device
	*driver.Memory
}

// NewArray returns an array of zeros.
func NewArray(size int) (Array, error) {
	device, err := driver.Open()
	if err != nil {
		return nil, err
	}
	memory, err := device.Allocate(8*size, fmt.Sprintf("an array of %d numbers", size))
	if err != nil {
		return nil, err
	}
	a := &array{device, memory}
	return a, a.do(func() error { return driver.Clear(a.Address, 8*size) })
}

func (a *array) do(f func() error) error {
	defer runtime.KeepAlive(a)
	return a.device.Do(f)
}

func (a *array) Write(from []float64) error {
	return a.do(func() error { return driver.Upload(a.Address, from) })
}

func (a *array) Read(into []float64) error {
	return a.do(func() error { return driver.Download(into, a.Address) })
}
