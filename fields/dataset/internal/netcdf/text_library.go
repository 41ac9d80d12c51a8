//go:build (linux || darwin || windows) && !static

package netcdf

import (
	"errors"
	"os"
	"sync"

	"github.com/ebitengine/purego"
)

// textCalls are the functions of libnetcdf that read text.
type textCalls struct {
	chars   func(id, v int32, start, count *uint64, dst *byte) int32
	strings func(id, v int32, start, count *uint64, dst **byte) int32
}

// sharedTextCalls finds the library that is already loaded.
var sharedTextCalls = sync.OnceValues(func() (calls textCalls, err error) {
	names := libraryNames()
	if name := os.Getenv("RECKON_LIBNETCDF"); name != "" {
		names = []string{name}
	}
	for _, name := range names {
		handle, err := openLibrary(name)
		if err != nil {
			continue
		}
		for symbol, target := range map[string]any{"nc_get_vara_text": &calls.chars, "nc_get_vara_string": &calls.strings} {
			address, err := findSymbol(handle, symbol)
			if err != nil {
				return calls, err
			}
			purego.RegisterFunc(target, address)
		}
		return calls, nil
	}
	return calls, errors.New("the netCDF C library could not be loaded")
})

// readWhole states the extent, so that a file that grows cannot overrun the buffer.
func (l *libraryFile) readWhole(v *Variable, read func(calls textCalls, start, count *uint64) int32) error {
	calls, err := sharedTextCalls()
	if err != nil {
		return err
	}
	start, count := make([]uint64, len(v.Dims)+1), make([]uint64, len(v.Dims)+1)
	for i, d := range v.Dims {
		count[i] = uint64(d.Size)
	}
	return onLibraryThread(func() error { return l.failure(read(calls, &start[0], &count[0])) })
}

func (l *libraryFile) readChars(v *Variable) ([]byte, error) {
	chars := make([]byte, Product(v.Shape()))
	return chars, l.readWhole(v, func(calls textCalls, start, count *uint64) int32 {
		return calls.chars(v.group, v.id, start, count, &chars[0])
	})
}

func (l *libraryFile) readStrings(v *Variable) ([]string, error) {
	n := Product(v.Shape())
	texts, pointers := make([]string, n), make([]*byte, n)
	return texts, l.readWhole(v, func(calls textCalls, start, count *uint64) int32 {
		if status := calls.strings(v.group, v.id, start, count, &pointers[0]); status != 0 {
			return status
		}
		for i, p := range pointers {
			if p != nil {
				texts[i] = goString(p)
			}
		}
		return l.freeStrings(uint64(n), &pointers[0])
	})
}
