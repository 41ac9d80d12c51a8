//go:build linux && (cuda || reckoncuda) && cgo

package driver

import (
	"errors"
	"runtime"
	"slices"
	"testing"
	"unsafe"

	"github.com/ebitengine/purego"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorgonia.org/cu"

	"github.com/reckon-da/reckon/graph/internal/cuda/nvrtc"
)

// faulty has a kernel for each fault. Each is sound when n is 0.
const faulty = `
extern "C" __global__ __launch_bounds__(64) void writes(double *p, long long n) { p[threadIdx.x + n] = 1; }
extern "C" __global__ void reads(double *p, long long n) { p[threadIdx.x] = p[threadIdx.x - n] + 1; }
extern "C" __global__ void misaligned(double *p, long long n) { *(double *)((char *)p + n) = 1; }
extern "C" __global__ void overflows(double *p, long long n) { p[0] = (int)threadIdx.x + 2147483647 * (int)n; }
extern "C" __global__ void diverges(double *p, long long n) { if (threadIdx.x >= n) __syncthreads(); }
extern "C" __global__ void overruns(double *p, long long n) {
  __shared__ double s[32];
  s[threadIdx.x + n] = 1;
  __syncthreads();
  p[threadIdx.x] = s[threadIdx.x];
}
extern "C" __global__ void races(double *p, long long n) {
  __shared__ double s[32];
  s[threadIdx.x] = 1;
  if (!n) __syncthreads();
  p[threadIdx.x] = s[31 - threadIdx.x];
}
`

var kernels = []string{"writes", "reads", "misaligned", "overflows", "diverges", "overruns", "races"}

const threads = 32

type fixture struct {
	*Device
	*Module
	*Memory
	forget func()
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// onDouble skips on a real device, where a fault would spoil the context for every later test.
func onDouble(t *testing.T) fixture {
	d, err := Open()
	require.NoError(t, err)
	forget, err := purego.Dlsym(must(purego.Dlopen("libcuda.so.1", purego.RTLD_NOW)), "double_recover")
	if err != nil {
		t.Skip("this tests the double of the driver")
	}
	image := must(must(nvrtc.New(d.Arch, d.DriverMajor)).Compile(faulty))
	return fixture{d, must(d.Load(image, kernels)), must(d.Allocate(8*threads, "a test")), func() { purego.SyscallN(forget) }}
}

func (f fixture) run(kernel string, n uint64) ([]float64, error) {
	out := make([]float64, threads)
	return out, f.Do(func() error {
		if err := f.Launch(slices.Index(kernels, kernel), 1, threads, []uint64{f.Address, n}); err != nil {
			return errors.New("the launch itself failed: " + err.Error())
		}
		return Download(out, f.Address)
	})
}

func TestDoubleCatchesFaultsOfKernels(t *testing.T) {
	f := onDouble(t)
	for kernel, want := range map[string]error{
		"writes": cu.IllegalAddress, "reads": cu.IllegalAddress, "overruns": cu.IllegalAddress,
		"misaligned": cu.MisalignedAddress, "overflows": cu.Assert, "diverges": cu.LaunchFailed,
	} {
		_, err := f.run(kernel, 0)
		assert.NoError(t, err, "%s, when sound", kernel)
		_, err = f.run(kernel, 1)
		assert.ErrorIs(t, err, want, kernel)
		_, err = f.Allocate(8, "a test")
		assert.ErrorIs(t, err, want, "%s: the fault did not last", kernel)
		f.forget()
	}
	ones := slices.Repeat([]float64{1}, threads)
	assert.Equal(t, ones, must(f.run("races", 0)))
	assert.NotEqual(t, ones, must(f.run("races", 1)), "a missing barrier does not show")
}

func TestDoubleChecksLaunchesAndCopies(t *testing.T) {
	f := onDouble(t)
	defer runtime.KeepAlive(f)
	args := []unsafe.Pointer{unsafe.Pointer(&f.Address), unsafe.Pointer(new(uint64))}
	launch := func(kernel, gridX, gridY, block, shared int) error {
		return f.kernels[kernel].Launch(gridX, gridY, 1, block, 1, 1, shared, cu.NoStream, args)
	}
	_ = f.Do(func() error {
		_, empty := cu.MemAlloc(0)
		for fault, err := range map[string]error{
			"no blocks":                 launch(0, 0, 1, 1, 0),
			"too many blocks along x":   launch(0, 1<<31, 1, 1, 0),
			"too many blocks along y":   launch(0, 1, 1<<16, 1, 0),
			"too many threads":          launch(1, 1, 1, 1025, 0),
			"beyond the launch bounds":  launch(0, 1, 1, 65, 0),
			"too much shared memory":    launch(0, 1, 1, 1, 48<<10+1),
			"a long upload":             Upload(f.Address+8, make([]float64, threads)),
			"a long download":           Download(make([]float64, threads+1), f.Address),
			"freeing within an array":   cu.MemFree(cu.DevicePtr(f.Address + 8)),
			"an allocation of no bytes": empty,
		} {
			assert.ErrorIs(t, err, cu.InvalidValue, fault)
		}
		return nil
	})
	_, err := f.Load([]byte("not an image"), nil)
	assert.ErrorIs(t, err, cu.InvalidImage)
}

func TestAContextIsCurrentOnlyToTheThreadWithinDo(t *testing.T) {
	f := onDouble(t)
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	elsewhere := make(chan error)
	err := f.Do(func() error {
		go func() { elsewhere <- cu.Synchronize() }()
		assert.ErrorIs(t, <-elsewhere, cu.InvalidContext, "on another thread")
		return cu.Synchronize()
	})
	assert.NoError(t, err, "within Do")
	assert.ErrorIs(t, cu.Synchronize(), cu.InvalidContext, "after Do")
}

func TestUnreachableMemoryIsFreedBeforeAnAllocationFails(t *testing.T) {
	f := onDouble(t)
	t.Setenv("RECKON_DOUBLE_BYTES", "1000000")
	for range 5 {
		_, err := f.Allocate(600_000, "garbage")
		require.NoError(t, err)
	}
	kept := must(f.Allocate(600_000, "the first"))
	_, err := f.Allocate(600_000, "the second")
	assert.ErrorContains(t, err, "too little GPU memory for the second: it needs 0.6 MB")
	runtime.KeepAlive(kept)
}
