// Package netcdf reads NetCDF files and writes the classic formats.
//
// Classic, 64-bit-offset and CDF-5 files are handled in Go. NetCDF-4 and plain
// HDF5 files go through the system's libnetcdf, loaded on first use. Zarr
// stores are shown in the same form.
package netcdf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/box"
)

// MaxValues bounds the values that are read into memory at once: 8 GiB.
const MaxValues = 1 << 30

// Type is a NetCDF data type, with the number that the format gives it.
type Type int32

// The atomic types.
const (
	Byte Type = iota + 1
	Char
	Short
	Int
	Float
	Double
	UByte
	UShort
	UInt
	Int64
	UInt64
	String
)

func (t Type) String() string {
	if t < Byte || t > String {
		return "user-defined"
	}
	return [...]string{"int8", "char", "int16", "int32", "float32", "float64", "uint8", "uint16", "uint32", "int64", "uint64", "string"}[t-1]
}

// Numeric reports whether values of the type are numbers.
func (t Type) Numeric() bool { return t >= Byte && t <= UInt64 && t != Char }

func (t Type) size() int { return [...]int{1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8}[t-1] }

// Dim is a dimension.
type Dim struct {
	Name      string
	Size      int
	Unlimited bool
}

// Attribute holds either text or numbers.
type Attribute struct {
	Name    string
	Type    Type
	Text    string
	Numbers []float64
}

// Attributes is the attribute list of a file or a variable.
type Attributes []Attribute

// Get returns the named attribute, or the zero Attribute.
func (list Attributes) Get(name string) Attribute {
	for _, a := range list {
		if strings.EqualFold(a.Name, name) {
			return a
		}
	}
	return Attribute{}
}

// Text returns the named attribute's text without padding, or "".
func (list Attributes) Text(name string) string {
	return strings.Trim(list.Get(name).Text, " \x00")
}

// Variable describes an array. A variable in a group is named group/name.
type Variable struct {
	Name       string
	Type       Type
	Dims       []Dim
	Attributes Attributes

	begin     int64 // classic formats
	group, id int32 // libnetcdf
	chunks    []int // nil if it is stored in one piece
}

// Shape returns the sizes of the dimensions.
func (v *Variable) Shape() []int {
	shape := make([]int, len(v.Dims))
	for i, d := range v.Dims {
		shape[i] = d.Size
	}
	return shape
}

// Product multiplies sizes. It stops growing at 2^55, so that a count of bytes
// made from it cannot overflow.
func Product(sizes []int) int { return box.Box{Count: sizes}.Size() }

// File is an open file. It serves one goroutine at a time.
type File struct {
	Format     string
	Dims       []Dim
	Attributes Attributes
	Variables  []*Variable

	store store
}

// store reads a block of a numeric variable, without decoding it.
type store interface {
	read(v *Variable, start, count []int, dst []float64) error
	// chars and strings read all n entries of a Char or a String variable, in row-major order.
	chars(v *Variable, n int) ([]byte, error)
	strings(v *Variable, n int) ([]string, error)
	io.Closer
}

const hdf5Signature = "\x89HDF\r\n\x1a\n"

// Recognize reports whether r starts as a file that Open should be given.
func Recognize(r io.ReaderAt) bool {
	return isClassic(r) || isHDF5(r) || hasAt(r, 0, "\x0e\x03\x13\x01")
}

func isClassic(r io.ReaderAt) bool {
	return hasAt(r, 0, "CDF\x01") || hasAt(r, 0, "CDF\x02") || hasAt(r, 0, "CDF\x05")
}

// isHDF5 also looks behind a user block, such as MATLAB writes.
func isHDF5(r io.ReaderAt) bool {
	return hasAt(r, 0, hdf5Signature) || hasAt(r, 512, hdf5Signature) || hasAt(r, 1024, hdf5Signature)
}

func hasAt(r io.ReaderAt, offset int64, signature string) bool {
	got := make([]byte, len(signature))
	n, _ := r.ReadAt(got, offset)
	return bytes.Equal(got[:n], []byte(signature))
}

// Open reads a file's header.
func Open(path string) (*File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if !isClassic(f) {
		defer f.Close()
		if !isHDF5(f) {
			return nil, errors.New("this is neither NetCDF nor HDF5; convert HDF4 with h4toh5 or ncl_convert2nc")
		}
		return openWithLibrary(path)
	}
	info, err := f.Stat()
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	file, err := openClassic(f, info.Size())
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return file, nil
}

// Close releases the file.
func (f *File) Close() error { return f.store.Close() }

// Variable returns the variable of a name, or nil. Letter case counts only
// where two names differ in nothing else.
func (f *File) Variable(name string) *Variable {
	name = strings.TrimPrefix(name, "/")
	var similar []*Variable
	for _, v := range f.Variables {
		if v.Name == name {
			return v
		}
		if strings.EqualFold(v.Name, name) {
			similar = append(similar, v)
		}
	}
	if len(similar) == 1 {
		return similar[0]
	}
	return nil
}

// Read fills dst with the block of v that has count entries from start along
// each dimension, unpacked, with NaN for missing values.
func (f *File) Read(v *Variable, start, count []int, dst []float64) error {
	if !v.Type.Numeric() {
		return fmt.Errorf("variable %q holds %s values, not numbers", v.Name, v.Type)
	}
	for i, d := range v.Dims {
		if start[i] < 0 || count[i] < 0 || start[i]+count[i] > d.Size {
			return fmt.Errorf("variable %q has no entries %d to %d along %q", v.Name, start[i], start[i]+count[i]-1, d.Name)
		}
	}
	if dst = dst[:Product(count)]; len(dst) == 0 {
		return nil
	}
	if err := f.store.read(v, start, count, dst); err != nil {
		return fmt.Errorf("variable %q: %w", v.Name, err)
	}
	newDecoder(v).decode(dst)
	return nil
}

// ReadAll reads a whole variable as Read does.
func (f *File) ReadAll(v *Variable) ([]float64, error) {
	shape := v.Shape()
	if Product(shape) > MaxValues {
		return nil, fmt.Errorf("variable %q of shape %v is over the limit of %d values in memory", v.Name, shape, MaxValues)
	}
	values := make([]float64, Product(shape))
	return values, f.Read(v, make([]int, len(shape)), shape, values)
}
