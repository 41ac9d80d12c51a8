//go:build (linux || darwin || windows) && !static

package netcdf

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/ebitengine/purego"
)

// library holds the functions of libnetcdf that reading needs.
type library struct {
	open        func(path string, mode int32, id *int32) int32
	close       func(id int32) int32
	message     func(status int32) string
	groups      func(id int32, n, ids *int32) int32
	groupName   func(id int32, name *byte) int32
	variableIDs func(id int32, n, ids *int32) int32
	unlimited   func(id int32, n, ids *int32) int32
	dim         func(id, dim int32, name *byte, size *uint64) int32
	variable    func(id, v int32, name *byte, t *Type, rank, dims, attributes *int32) int32
	chunking    func(id, v int32, storage *int32, sizes *uint64) int32
	rawBlock    func(id, v int32, start, count *uint64, dst *byte) int32
	stringBlock func(id, v int32, start, count *uint64, dst **byte) int32
	attCount    func(id, v int32, n *int32) int32
	attName     func(id, v, i int32, name *byte) int32
	att         func(id, v int32, name string, t *Type, n *uint64) int32
	attText     func(id, v int32, name string, text *byte) int32
	attNumbers  func(id, v int32, name string, values *float64) int32
	attStrings  func(id, v int32, name string, texts **byte) int32
	freeStrings func(n uint64, texts **byte) int32
	block       func(id, v int32, start, count *uint64, dst *float64) int32
}

// libraryThread makes all calls. libnetcdf is not thread-safe, and silences
// HDF5's printing of harmless errors only on the thread that first calls it.
var libraryThread = sync.OnceValue(func() chan<- func() {
	calls := make(chan func())
	go func() {
		runtime.LockOSThread()
		for call := range calls {
			call()
		}
	}()
	return calls
})

func onLibraryThread(call func() error) error {
	done := make(chan error)
	libraryThread() <- func() { done <- call() }
	return <-done
}

var sharedLibrary = sync.OnceValues(func() (*library, error) {
	if name := os.Getenv("RECKON_LIBNETCDF"); name != "" {
		return loadLibrary([]string{name})
	}
	return loadLibrary(libraryNames())
})

func loadLibrary(names []string) (*library, error) {
	for _, name := range names {
		if handle, err := openLibrary(name); err == nil {
			return bind(handle, name)
		}
	}
	return nil, fmt.Errorf("this is a NetCDF-4 or HDF5 file, which needs the netCDF C library, and %s could not be loaded. "+
		"Install it (Debian 12: apt install libnetcdf19; other Linux: libnetcdf-dev or netcdf; macOS: brew install netcdf; Windows: conda install libnetcdf), "+
		"set RECKON_LIBNETCDF to its path, or convert the file elsewhere with `nccopy -k cdf5`", names[0])
}

func bind(handle uintptr, path string) (*library, error) {
	l := new(library)
	for name, target := range map[string]any{
		"nc_open": &l.open, "nc_close": &l.close, "nc_strerror": &l.message,
		"nc_inq_grps": &l.groups, "nc_inq_grpname": &l.groupName, "nc_inq_varids": &l.variableIDs,
		"nc_inq_unlimdims": &l.unlimited, "nc_inq_dim": &l.dim, "nc_inq_var": &l.variable,
		"nc_inq_var_chunking": &l.chunking, "nc_get_vara": &l.rawBlock, "nc_get_vara_string": &l.stringBlock,
		"nc_inq_varnatts": &l.attCount, "nc_inq_attname": &l.attName, "nc_inq_att": &l.att,
		"nc_get_att_text": &l.attText, "nc_get_att_double": &l.attNumbers, "nc_get_att_string": &l.attStrings,
		"nc_free_string": &l.freeStrings, "nc_get_vara_double": &l.block,
	} {
		address, err := findSymbol(handle, name)
		if err != nil {
			return nil, fmt.Errorf("%s is not the netCDF C library, version 4 or later: it lacks %s", path, name)
		}
		purego.RegisterFunc(target, address)
	}
	return l, nil
}

// libraryFile is a file open in libnetcdf. It keeps the first error of its header.
type libraryFile struct {
	*library
	id           int32
	unlimitedIDs []int32
	slabs        *slabs
	err          error
}

const (
	globalAttributes = -1
	maxName          = 256
	maxGroupDepth    = 32
)

func openWithLibrary(path string) (*File, error) {
	lib, err := sharedLibrary()
	if err != nil {
		return nil, err
	}
	// The library would take a relative name such as http://host/x for an address.
	if path, err = filepath.Abs(path); err != nil {
		return nil, err
	}
	l := &libraryFile{library: lib}
	l.slabs = newSlabs(l.loadSlab)
	f := &File{Format: "NetCDF-4/HDF5", store: l}
	if err := onLibraryThread(func() error { return l.readHeader(f, path) }); err != nil {
		return nil, err
	}
	return f, nil
}

func (l *libraryFile) readHeader(f *File, path string) error {
	if !l.ok(l.open(path, 0, &l.id)) {
		return fmt.Errorf("%w: the file is cut short, damaged, or still open in the program that writes it", l.err)
	}
	f.Attributes = l.attributes(l.id, globalAttributes)
	if l.addGroup(f, l.id, ""); l.err != nil {
		l.close(l.id)
	}
	return l.err
}

func (l *libraryFile) ok(status int32) bool {
	if l.err == nil {
		l.err = l.failure(status)
	}
	return l.err == nil
}

func (l *library) failure(status int32) error {
	if status == 0 {
		return nil
	}
	return errors.New(l.message(status))
}

// ids calls one of the functions that list a group's members.
func (l *libraryFile) ids(list func(id int32, n, ids *int32) int32, group int32) []int32 {
	var n int32
	if !l.ok(list(group, &n, nil)) || n == 0 {
		return nil
	}
	ids := make([]int32, n)
	l.ok(list(group, &n, &ids[0]))
	return ids
}

type nameBuffer [maxName + 1]byte

func (b *nameBuffer) String() string {
	name, _, _ := bytes.Cut(b[:], []byte{0})
	return string(name)
}

func (l *libraryFile) addGroup(f *File, group int32, prefix string) {
	l.unlimitedIDs = append(l.unlimitedIDs, l.ids(l.unlimited, group)...)
	var name nameBuffer
	var dims [maxRank]int32
	for _, id := range l.ids(l.variableIDs, group) {
		v := &Variable{group: group, id: id}
		var rank int32
		if !l.ok(l.variable(group, id, &name[0], &v.Type, &rank, &dims[0], nil)) {
			return
		}
		v.Name, v.Attributes = prefix+name.String(), l.attributes(group, id)
		for _, dim := range dims[:rank] {
			var size uint64
			l.ok(l.dim(group, dim, &name[0], &size))
			d := Dim{Name: name.String(), Size: int(min(size, 1<<55)), Unlimited: slices.Contains(l.unlimitedIDs, dim)}
			if v.Dims = append(v.Dims, d); !slices.Contains(f.Dims, d) {
				f.Dims = append(f.Dims, d)
			}
		}
		v.chunks = l.chunksOf(v)
		f.Variables = append(f.Variables, v)
	}
	for _, child := range l.ids(l.groups, group) {
		if l.ok(l.groupName(child, &name[0])) && strings.Count(prefix, "/") < maxGroupDepth {
			l.addGroup(f, child, prefix+name.String()+"/")
		}
	}
}

func (l *libraryFile) attributes(group, v int32) (list Attributes) {
	var count int32
	l.ok(l.attCount(group, v, &count))
	for i := range count {
		var name nameBuffer
		var n uint64
		l.ok(l.attName(group, v, i, &name[0]))
		a := Attribute{Name: name.String()}
		if !l.ok(l.att(group, v, a.Name, &a.Type, &n)) || n == 0 || n > maxHeader {
			continue
		}
		switch {
		case a.Type == Char:
			text := make([]byte, n)
			l.ok(l.attText(group, v, a.Name, &text[0]))
			a.Text = string(text)
		case a.Type == String:
			texts := make([]*byte, n)
			if l.ok(l.attStrings(group, v, a.Name, &texts[0])) {
				a.Text = goString(texts[0])
				l.freeStrings(n, &texts[0])
			}
		case a.Type.Numeric():
			a.Numbers = make([]float64, n)
			l.ok(l.attNumbers(group, v, a.Name, &a.Numbers[0]))
		}
		list = append(list, a)
	}
	return list
}

func (l *libraryFile) read(v *Variable, start, count []int, dst []float64) error {
	if err := checkChunks(v); err != nil {
		return err
	}
	if readsInSlabs(v) {
		return l.slabs.read(v, start, count, dst)
	}
	from, sizes := librarySizes(start), librarySizes(count)
	return onLibraryThread(func() error { return l.failure(l.block(v.group, v.id, from, sizes, &dst[0])) })
}

func (l *libraryFile) Close() error {
	l.slabs.release()
	// The library reuses ids, so a second Close must not reach it.
	id := l.id
	if l.id = -1; id < 0 {
		return nil
	}
	return onLibraryThread(func() error { return l.failure(l.close(id)) })
}
