package netcdf

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/reckon-da/reckon/fields/dataset/internal/box"
	"github.com/reckon-da/reckon/fields/dataset/internal/zarr"
)

// zarrStore shows the arrays of a Zarr store as the variables that xarray makes of them.
type zarrStore struct {
	*slabs
	arrays map[*Variable]*zarr.Array
}

// IsZarr reports whether a folder is a Zarr store, or a group or an array of one.
func IsZarr(folder string) bool { return zarr.Version(os.DirFS(folder)) != 0 }

// OpenZarr reads the metadata of the Zarr store in a folder.
func OpenZarr(folder string) (*File, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	f, err := openZarr(os.DirFS(folder))
	if err != nil || len(f.Variables) != 1 || f.Variables[0].Name != "." {
		return f, err
	}
	if parent := filepath.Dir(folder); IsZarr(parent) {
		return nil, fmt.Errorf("this is one array of a Zarr store, without its coordinates: name the store, %s", parent)
	}
	name := filepath.Base(folder)
	f.Variables[0].Name = cmp.Or(name[:len(name)-len(filepath.Ext(name))], name)
	return f, nil
}

func openZarr(files fs.FS) (*File, error) {
	s, err := zarr.Open(files)
	if err != nil {
		return nil, err
	}
	if len(s.Arrays) == 0 {
		return nil, errors.New("this Zarr store has no arrays: if it was copied, copy it again with its hidden files, such as .zarray")
	}
	z := &zarrStore{arrays: map[*Variable]*zarr.Array{}}
	z.slabs = newSlabs(func(v *Variable, b box.Box, dst []byte) error { return z.arrays[v].Read(b, dst) })
	f := &File{Format: fmt.Sprintf("Zarr version %d", s.Version), Attributes: zarrAttributes(s.Attributes), store: z}
	seen, unnamed := map[Dim]bool{}, map[[2]int]string{}
	for _, a := range s.Arrays {
		v := &Variable{Name: a.Name, Type: zarrType(a.Type), chunks: a.Chunks}
		if v.Dims, err = zarrDims(a, unnamed); err != nil {
			return nil, err
		}
		v.Attributes = zarrVariableAttributes(a, s.Version)
		for _, d := range v.Dims {
			if !seen[d] {
				f.Dims, seen[d] = append(f.Dims, d), true
			}
		}
		f.Variables, z.arrays[v] = append(f.Variables, v), a
	}
	return f, nil
}

// zarrType gives 0, a type that is not read, for complex numbers and records.
func zarrType(t zarr.Type) Type {
	switch {
	case t.Kind == zarr.Bytes && t.Size == 1:
		return Char
	case t.IsText():
		return String
	case t.Kind == zarr.Float:
		return map[int]Type{4: Float, 8: Double}[t.Size]
	case t.Kind == zarr.Uint || t.Kind == zarr.Bool:
		return map[int]Type{1: UByte, 2: UShort, 4: UInt, 8: UInt64}[t.Size]
	}
	return map[int]Type{1: Byte, 2: Short, 4: Int, 8: Int64}[t.Size]
}

// zarrDims names dimensions that lack a name as libnetcdf does in plain HDF5:
// arrays share those of one size, but an array has each only once.
func zarrDims(a *zarr.Array, unnamed map[[2]int]string) ([]Dim, error) {
	names := a.Dimensions
	if list, ok := a.Attributes[dimensionsAttribute].([]any); ok && names == nil {
		for _, name := range list {
			text, _ := name.(string)
			names = append(names, text)
		}
	}
	if len(names) == 0 {
		names = make([]string, len(a.Shape))
	}
	if len(names) != len(a.Shape) {
		return nil, fmt.Errorf("the array %q names the dimensions %q but has the shape %v: correct the names in %s", a.Name, names, a.Shape, path.Join(a.Name, "{.zattrs,zarr.json}"))
	}
	var dims []Dim
	for d, size := range a.Shape {
		dim := Dim{Name: names[d], Size: size}
		for k := 0; dim.Name == "" || names[d] == "" && slices.Contains(dims, dim); k++ {
			key := [2]int{size, k}
			unnamed[key] = cmp.Or(unnamed[key], fmt.Sprint("phony_dim_", len(unnamed)))
			dim.Name = unnamed[key]
		}
		dims = append(dims, dim)
	}
	return dims, nil
}

func (z *zarrStore) read(v *Variable, start, count []int, dst []float64) error {
	if err := z.arrays[v].Refusal; err != nil { // before a slab is allocated
		return err
	}
	return z.slabs.read(v, start, count, dst)
}

// strings returns all n entries of a Char or String variable in row-major order.
func (z *zarrStore) strings(v *Variable, n int) ([]string, error) {
	texts := make([]string, n)
	return texts, z.arrays[v].ReadText(box.Box{Start: make([]int, len(v.Dims)), Count: v.Shape()}, texts)
}

func (z *zarrStore) chars(v *Variable, n int) ([]byte, error) {
	texts, err := z.strings(v, n)
	chars := make([]byte, n)
	for i, text := range texts {
		copy(chars[i:i+1], text)
	}
	return chars, err
}

func (z *zarrStore) Close() error {
	z.release()
	return nil
}
