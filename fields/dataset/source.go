package dataset

import (
	"errors"
	"os"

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
	f, err := os.Open(path)
	if err != nil {
		return source{}, err
	}
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return source{}, errors.Join(errors.New("this is a directory: name a CSV or NetCDF file"), f.Close())
	}
	if !netcdf.Recognize(f) {
		return source{text: f}, nil
	}
	defer f.Close()
	nc, err := netcdf.Open(path)
	return source{nc: nc}, err
}

func (s source) close() {
	if s.nc != nil {
		_ = s.nc.Close() // nothing was written
	} else {
		_ = s.text.Close()
	}
}
