//go:build (linux || darwin) && !static

package netcdf

import (
	"fmt"
	"runtime"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

func libraryNames() []string {
	if runtime.GOOS == "darwin" {
		return []string{"libnetcdf.dylib", "/opt/homebrew/lib/libnetcdf.dylib", "/usr/local/lib/libnetcdf.dylib", "/opt/local/lib/libnetcdf.dylib"}
	}
	// Only development packages install the name without a version.
	names := []string{"libnetcdf.so"}
	for version := 26; version >= 11; version-- {
		names = append(names, fmt.Sprintf("libnetcdf.so.%d", version))
	}
	return names
}

func openLibrary(name string) (uintptr, error) {
	return purego.Dlopen(name, purego.RTLD_LAZY|purego.RTLD_LOCAL)
}

func findSymbol(handle uintptr, name string) (uintptr, error) { return purego.Dlsym(handle, name) }

func goString(p *byte) string { return unix.BytePtrToString(p) }
