//go:build (linux || darwin || windows) && !static

package netcdf

import (
	"slices"

	"github.com/reckon-da/reckon/fields/dataset/internal/box"
	"github.com/reckon-da/reckon/fields/dataset/internal/zarr"
)

// chunksOf returns the shape of a variable's chunks, or nil if it is stored in one piece.
func (l *libraryFile) chunksOf(v *Variable) (chunks []int) {
	const chunked = 0
	var storage int32
	sizes := make([]uint64, len(v.Dims)+1)
	if l.chunking(v.group, v.id, &storage, &sizes[0]) != 0 || storage != chunked {
		return nil
	}
	for _, n := range sizes[:len(v.Dims)] {
		chunks = append(chunks, int(min(max(n, 1), 1<<55)))
	}
	return chunks
}

func checkChunks(v *Variable) error {
	size := float64(Product(v.chunks)) * float64(v.Type.size())
	return zarr.CheckChunk(v.chunks, size, "give the file smaller chunks, as with `nccopy -c time/1`")
}

// readsInSlabs leaves out variables with an unlimited dimension after the first:
// libnetcdf 4.9.0 misplaces the values of a request that passes their written end.
func readsInSlabs(v *Variable) bool {
	return len(v.chunks) > 0 && !slices.ContainsFunc(v.Dims[1:], func(d Dim) bool { return d.Unlimited })
}

// loadSlab asks for a few chunks at a time. HDF5 takes kilobytes for each chunk
// of a request, and is slow to scatter short rows over a large array.
func (l *libraryFile) loadSlab(v *Variable, b box.Box, dst []byte) error {
	size, to := v.Type.size(), b.RowMajor()
	return onLibraryThread(func() error {
		var scratch []byte
		for tile := range b.Tiles(pieceShape(v)) {
			part, into := b.Intersect(tile), dst
			whole := part.Size() == b.Size()
			if !whole {
				scratch = slices.Grow(scratch[:0], part.Size()*size)[:part.Size()*size]
				into = scratch
			}
			if err := l.failure(l.rawBlock(v.group, v.id, librarySizes(part.Start), librarySizes(part.Count), &into[0])); err != nil || whole {
				return err
			}
			box.Runs(part, to, part.RowMajor(), func(r box.Run) { r.CopyBytes(dst, scratch, size) })
		}
		return nil
	})
}

// pieceShape joins chunks that are too small to be worth a call each.
func pieceShape(v *Variable) []int {
	const maxChunks, maxBytes = 256, 512 << 10
	shape := slices.Clone(v.chunks)
	room := min(maxBytes/(Product(shape)*v.Type.size()), maxChunks)
	for d, dim := range slices.Backward(v.Dims) {
		n := max(1, min(room, (dim.Size+shape[d]-1)/shape[d]))
		shape[d], room = shape[d]*n, room/n
	}
	return shape
}

// librarySizes makes an array of size_t, which has an address even for a scalar.
func librarySizes(sizes []int) *uint64 {
	wide := make([]uint64, len(sizes)+1)
	for i, n := range sizes {
		wide[i] = uint64(n)
	}
	return &wide[0]
}
