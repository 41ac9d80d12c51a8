//go:build (linux || darwin || windows) && !static

package netcdf

import (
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

func (l *libraryFile) readChunked(v *Variable, start, count []int, dst []float64) error {
	size := float64(Product(v.chunks)) * float64(v.Type.size())
	if err := zarr.CheckChunk(v.chunks, size, "give the file smaller chunks, as with `nccopy -c time/1`"); err != nil {
		return err
	}
	return l.slabs.read(v, start, count, dst)
}

func (l *libraryFile) loadSlab(v *Variable, b box.Box, dst []byte) error {
	from, sizes := librarySizes(b.Start), librarySizes(b.Count)
	return onLibraryThread(func() error { return l.failure(l.rawBlock(v.group, v.id, from, sizes, &dst[0])) })
}

// librarySizes makes an array of size_t, which has an address even for a scalar.
func librarySizes(sizes []int) *uint64 {
	wide := make([]uint64, len(sizes)+1)
	for i, n := range sizes {
		wide[i] = uint64(n)
	}
	return &wide[0]
}
