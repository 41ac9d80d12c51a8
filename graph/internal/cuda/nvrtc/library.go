//go:build linux && (cuda || reckoncuda) && cgo

package nvrtc

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"unsafe"

	"github.com/ebitengine/purego"
)

// LibraryVariable names the environment variable that may give the path of the library.
const LibraryVariable = "RECKON_NVRTC"

// library is the part of nvrtc.h that is used. Each function but errorString returns a status.
type library struct {
	version                    func(major, minor *int32) int32
	errorString                func(status int32) string
	countArchs, listArchs      func(*int32) int32
	create                     func(program *uintptr, source, name string, count int32, headers, names uintptr) int32
	compile                    func(program uintptr, count int32, options **byte) int32
	destroy                    func(program *uintptr) int32
	log, machineCode, portable output
}

// output reads one of the products of a compilation.
type output struct {
	size func(program uintptr, size *uint64) int32
	get  func(program uintptr, into *byte) int32
}

// open prefers the release that the driver is of, since a driver cannot load code from a later major release.
func open(driverMajor int) (*library, error) {
	names := []string{os.Getenv(LibraryVariable)}
	if names[0] == "" {
		names = nil
		for major := max(driverMajor, 12); major >= 12; major-- {
			name := fmt.Sprint("libnvrtc.so.", major)
			names = append(names, name, "/usr/local/cuda/lib64/"+name)
		}
	}
	var first error
	for _, name := range names {
		handle, err := purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_LOCAL)
		if err == nil {
			return bind(name, handle)
		}
		if first == nil {
			first = err
		}
	}
	return nil, fmt.Errorf("cannot load NVRTC, the CUDA compiler library (%w); install the CUDA toolkit or PyPI's nvidia-cuda-nvrtc-cu12, and set %s to the path of libnvrtc.so.12", first, LibraryVariable)
}

func bind(path string, handle uintptr) (*library, error) {
	l := &library{}
	for name, function := range map[string]any{
		"Version": &l.version, "GetErrorString": &l.errorString,
		"GetNumSupportedArchs": &l.countArchs, "GetSupportedArchs": &l.listArchs,
		"CreateProgram": &l.create, "CompileProgram": &l.compile, "DestroyProgram": &l.destroy,
		"GetProgramLogSize": &l.log.size, "GetProgramLog": &l.log.get,
		"GetCUBINSize": &l.machineCode.size, "GetCUBIN": &l.machineCode.get,
		"GetPTXSize": &l.portable.size, "GetPTX": &l.portable.get,
	} {
		address, err := purego.Dlsym(handle, "nvrtc"+name)
		if err != nil {
			return nil, fmt.Errorf("%s is not NVRTC 12 or later; set %s to the path of libnvrtc.so.12", path, LibraryVariable)
		}
		purego.RegisterFunc(function, address)
	}
	return l, nil
}

func (l *library) check(status int32) error {
	if status == 0 {
		return nil
	}
	return fmt.Errorf("NVRTC: %s", l.errorString(status))
}

// Compiler compiles for one kind of device. It is safe for concurrent use.
type Compiler struct {
	*library
	image   output
	option  string
	version string
}

// New returns a compiler for a compute capability, such as 80, under a major release of the driver.
// For a device that is newer than the library it gives PTX, which the driver compiles further.
func New(arch, driverMajor int) (*Compiler, error) {
	l, err := open(driverMajor)
	if err != nil {
		return nil, err
	}
	var major, minor, count int32
	if err := l.check(max(l.version(&major, &minor), l.countArchs(&count))); err != nil {
		return nil, err
	}
	archs := make([]int32, count)
	if err := l.check(l.listArchs(unsafe.SliceData(archs))); err != nil {
		return nil, err
	}
	c := &Compiler{library: l, version: fmt.Sprintf("%d.%d", major, minor)}
	archs = slices.DeleteFunc(archs, func(a int32) bool { return int(a) > arch })
	switch {
	case len(archs) == 0:
		return nil, fmt.Errorf("NVRTC %s does not support the GPU's compute capability, %d.%d; set %s to an older release, or use the cpu back end", c.version, arch/10, arch%10, LibraryVariable)
	case int(slices.Max(archs)) == arch:
		c.image, c.option = l.machineCode, fmt.Sprint("--gpu-architecture=sm_", arch)
	default:
		c.image, c.option = l.portable, fmt.Sprint("--gpu-architecture=compute_", slices.Max(archs))
	}
	return c, nil
}

// Compile returns an image for the driver to load, from the cache if it is there.
func (c *Compiler) Compile(source string) ([]byte, error) {
	entry := newEntry(c.version, c.option, source)
	if image := entry.read(); image != nil {
		return image, nil
	}
	image, err := c.build(source)
	if err == nil {
		entry.write(image)
	}
	return image, err
}

func (c *Compiler) build(source string) ([]byte, error) {
	var program uintptr
	if err := c.check(c.create(&program, source, "kernels.cu", 0, 0, 0)); err != nil {
		return nil, err
	}
	defer c.destroy(&program)
	option := &[]byte(c.option + "\x00")[0]
	if err := c.check(c.compile(program, 1, &option)); err != nil {
		const longestLog = 2000
		log, _ := c.read(program, c.log)
		return nil, fmt.Errorf("%w\n%.*s", err, longestLog, strings.TrimRight(string(log), "\x00\n"))
	}
	return c.read(program, c.image)
}

func (c *Compiler) read(program uintptr, o output) ([]byte, error) {
	var size uint64
	if err := c.check(o.size(program, &size)); err != nil {
		return nil, err
	}
	data := make([]byte, size)
	return data, c.check(o.get(program, unsafe.SliceData(data)))
}
