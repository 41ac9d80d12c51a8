//go:build !static

package netcdf

import "golang.org/x/sys/windows"

func libraryNames() []string { return []string{"netcdf.dll", "libnetcdf.dll"} }

func openLibrary(name string) (uintptr, error) {
	handle, err := windows.LoadLibrary(name)
	return uintptr(handle), err
}

func findSymbol(handle uintptr, name string) (uintptr, error) {
	return windows.GetProcAddress(windows.Handle(handle), name)
}

func goString(p *byte) string { return windows.BytePtrToString(p) }
