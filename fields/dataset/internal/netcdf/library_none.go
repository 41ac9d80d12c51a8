//go:build !(linux || darwin || windows) || static

package netcdf

import "errors"

func openWithLibrary(string) (*File, error) {
	return nil, errors.New("this is a NetCDF-4 or HDF5 file, and this build cannot load the netCDF C library: convert the file with `nccopy -k cdf5`")
}
