package dataset

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// source is an open file of either kind.
type source struct {
	text *os.File
	nc   *netcdf.File
}

func openSource(path string, o Options) (source, error) {
	if err := o.check(); err != nil {
		return source{}, err
	}
	if folder, ok := zarrFolder(path); ok {
		nc, err := netcdf.OpenZarr(folder)
		return source{nc: nc}, err
	}
	f, err := os.Open(path)
	if err != nil {
		return source{}, err
	}
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return source{}, errors.Join(errors.New("this is a directory, and has no zarr.json or .zgroup: name a CSV or NetCDF file, or a Zarr store"), f.Close())
	}
	if !netcdf.Recognize(f) {
		return source{text: f}, nil
	}
	defer f.Close()
	nc, err := netcdf.Open(path)
	return source{nc: nc}, err
}

// zarrFolder takes a store's folder, or a file of metadata in it.
func zarrFolder(path string) (string, bool) {
	if slices.Contains([]string{"zarr.json", ".zmetadata", ".zgroup", ".zarray", ".zattrs"}, filepath.Base(path)) {
		path = filepath.Dir(path)
	}
	return path, path != "" && netcdf.IsZarr(path)
}

func (s source) close() {
	if s.nc != nil {
		_ = s.nc.Close() // nothing was written
	} else {
		_ = s.text.Close()
	}
}
