package zarr

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/box"
	"github.com/reckon-da/reckon/fields/dataset/internal/codec"
)

// Read fills dst with a box of numbers, in row-major order and as a.Type in this machine's byte order.
func (a *Array) Read(b box.Box, dst []byte) error {
	to := b.RowMajor()
	return a.eachChunk(b, func(data []byte, from box.Layout) error {
		if data == nil {
			data = a.fill
		} else if err := a.checkLength(data); err != nil {
			return err
		} else {
			data = a.toMemory(data)
		}
		box.Runs(b.Intersect(from.Box), to, from, func(r box.Run) { r.CopyBytes(dst, data, a.Type.Size) })
		return nil
	})
}

func (a *Array) checkLength(data []byte) error {
	if want := a.chunkValues() * a.stored.Size; len(data) != want {
		return fmt.Errorf("it unpacks to %d bytes, but %v values of type %s take %d", len(data), a.Chunks, a.stored.name, want)
	}
	return nil
}

func (a *Array) toMemory(data []byte) []byte {
	if a.stored.isHalf() {
		wide := make([]byte, 2*len(data))
		for i := 0; i < len(data); i += 2 {
			a.Type.putBits(wide[2*i:], a.Type.bitsOf(a.stored.value(a.stored.bits(data[i:]))))
		}
		return wide
	}
	if a.stored.bigEndian != a.Type.bigEndian {
		for value := range slices.Chunk(data, a.Type.Size) {
			slices.Reverse(value)
		}
	}
	return data
}

// eachChunk unpacks the chunks that a box touches. An absent one has nil data,
// and a layout that puts all its entries on the first.
func (a *Array) eachChunk(b box.Box, use func(data []byte, from box.Layout) error) error {
	if a.Refusal != nil || b.Size() == 0 {
		return a.Refusal
	}
	strides, absent := make([]int, len(a.order)), make([]int, len(a.order))
	stride := 1
	for _, d := range slices.Backward(a.order) {
		strides[d] = stride
		stride *= a.Chunks[d]
	}
	for chunk := range b.Tiles(a.Chunks) {
		name := a.fileOf(chunk.Start)
		data, err := a.chunk(name, chunk.Start)
		if errors.Is(err, fs.ErrNotExist) {
			err = use(nil, box.Layout{Box: chunk, Strides: absent})
		} else if err == nil {
			err = use(data, box.Layout{Box: chunk, Strides: strides})
		}
		if unsupported, ok := errors.AsType[codec.UnsupportedError](err); ok {
			return fmt.Errorf("chunk %s: %w: %s", name, unsupported, rewrite)
		} else if err != nil {
			return damaged("chunk "+name, err)
		}
	}
	return nil
}

// fileOf names the file that holds an entry of the array.
func (a *Array) fileOf(index []int) string {
	shape := a.Chunks
	if a.shards != nil {
		shape = a.shards.shape
	}
	var parts []string
	if a.prefix != "" {
		parts = append(parts, a.prefix)
	}
	for d, i := range index {
		parts = append(parts, strconv.Itoa(i/shape[d]))
	}
	if parts == nil {
		parts = []string{"0"}
	}
	return path.Join(a.Name, strings.Join(parts, a.separator))
}

// chunk unpacks the chunk that starts at an index. It gives fs.ErrNotExist if that was never written.
func (a *Array) chunk(name string, start []int) ([]byte, error) {
	f, size, err := a.store.open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	r, ok := f.(io.ReaderAt)
	if !ok {
		return nil, errors.ErrUnsupported
	}
	part := io.NewSectionReader(r, 0, size)
	if a.shards != nil {
		if part, err = a.innerChunk(name, part, start); err != nil {
			return nil, err
		}
	}
	if part.Size() == 0 {
		return nil, errors.New("it is empty")
	}
	if part.Size() > int64(a.maxPacked) {
		return nil, fmt.Errorf("it has %d bytes, more than the %d that a chunk of shape %v may have", part.Size(), a.maxPacked, a.Chunks)
	}
	packed := slices.Grow(a.store.buffers[0][:0], int(part.Size()))[:part.Size()]
	if _, err := io.ReadFull(part, packed); err != nil {
		return nil, err
	}
	a.store.buffers[0] = packed
	data, err := a.unpack()
	if err == nil && len(data) == 0 {
		err = errors.New("it unpacks to nothing")
	}
	return data, err
}
