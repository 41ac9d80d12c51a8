package zarr

import (
	"errors"
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/fields/dataset/internal/box"
)

// Array is an array of a store.
type Array struct {
	Name       string // its path in the store
	Shape      []int
	Chunks     []int    // the shape of what is unpacked at once: in a shard, of the inner chunks
	Dimensions []string // version 3's names, if any
	Attributes map[string]any
	Type       Type
	// Fill is the number in absent chunks. HasFill says whether the metadata states it.
	Fill    float64
	HasFill bool
	// Refusal says why the values cannot be read. It leaves the other arrays usable.
	Refusal error

	store             *Store
	stored            Type
	fill              []byte
	fillText          string
	order             []int // the dimensions of a stored chunk, slowest first
	prefix, separator string
	shards            *sharding
	pipeline          []step
	maxPacked         int
}

const rewrite = "write the store again with the default encoding, as xarray's ds.drop_encoding().to_zarr(...) does"

func (a *Array) refuse(format string, args ...any) {
	if a.Refusal == nil {
		a.Refusal = fmt.Errorf("%s is not supported: %s", fmt.Sprintf(format, args...), rewrite)
	}
}

// checkGrid also starts the chunks in row-major order.
func (a *Array) checkGrid() error {
	outside := func(sizes []int, least int) bool {
		return slices.ContainsFunc(sizes, func(n int) bool { return n < least || n > 1<<55 })
	}
	switch {
	case a.Shape == nil:
		return errors.New("there is no shape")
	case len(a.Shape) > maxRank:
		return fmt.Errorf("the shape has more than %d dimensions", maxRank)
	case len(a.Chunks) != len(a.Shape) || outside(a.Shape, 0) || outside(a.Chunks, min(1, box.Box{Count: a.Shape}.Size())):
		return fmt.Errorf("chunks of %v do not fit the shape %v", a.Chunks, a.Shape)
	case a.separator != "." && a.separator != "/":
		return fmt.Errorf("the separator is %q, not . or /", a.separator)
	}
	for d := range a.Shape {
		a.order = append(a.order, d)
	}
	return nil
}

func (a *Array) chunkValues() int { return box.Box{Count: a.Chunks}.Size() }

func (a *Array) checkChunkBytes(size float64) {
	if a.Refusal == nil {
		a.Refusal = CheckChunk(a.Chunks, size, "write the store again with smaller `chunks` in the encoding")
	}
}

// CheckChunk returns an error if a chunk of size bytes is over the limit.
func CheckChunk(shape []int, size float64, remedy string) error {
	if size <= MaxChunkBytes {
		return nil
	}
	return fmt.Errorf("a chunk of shape %v unpacks to %.0f MiB, over the limit of %d MiB: %s", shape, size/(1<<20), MaxChunkBytes>>20, remedy)
}

// finish does what the two versions share, once the grid and the stored type are known.
func (a *Array) finish(fill any, codecs []extension) error {
	const (
		stringHeader = 16
		maxText      = 64 << 20 // in a chunk of strings, whose length nothing states
	)
	if a.Type = a.stored.inMemory(); a.Type.Kind == 0 {
		a.refuse("the data type %s", a.Type.name)
		return nil
	}
	if err := a.setFill(fill); err != nil {
		return err
	}
	each := a.Type.Size
	if a.Type.IsText() {
		each += stringHeader
	}
	if a.checkChunkBytes(float64(a.chunkValues()) * float64(each)); a.Refusal != nil {
		return nil
	}
	if a.Type.Kind == Text {
		return a.setPipeline(codecs, maxText)
	}
	return a.setPipeline(codecs, a.chunkValues()*a.stored.Size)
}
