package zarr

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"

	"github.com/reckon-da/reckon/fields/dataset/internal/box"
	"github.com/reckon-da/reckon/fields/dataset/internal/codec"
)

const (
	indexEntry    = 16       // an offset and a length
	maxIndexBytes = 64 << 20 // of one shard's index, and of all that are kept
)

// sharding describes files that each hold many chunks and an index of them.
type sharding struct {
	shape        []int
	chunks       int // in a shard
	indexAtStart bool
	checksum     bool
	order        binary.ByteOrder
}

// shardIndices keeps the indices that were read, by file.
type shardIndices struct {
	byFile map[string][]byte
	size   int
}

// setShards makes the array's chunks the inner ones, and returns their codecs.
func (a *Array) setShards(e extension) ([]extension, error) {
	var config struct {
		Shape       []int `json:"chunk_shape"`
		Codecs      []extension
		IndexCodecs []extension `json:"index_codecs"`
		Location    string      `json:"index_location"`
	}
	if err := e.configure(&config); err != nil {
		return nil, err
	}
	misfit := fmt.Errorf("chunks of %v do not divide shards of %v", config.Shape, a.Chunks)
	if len(config.Shape) != len(a.Chunks) {
		return nil, misfit
	}
	grid := box.New(len(a.Chunks))
	for d, n := range config.Shape {
		if n < 1 || a.Chunks[d]%n != 0 {
			return nil, misfit
		}
		grid.Count[d] = a.Chunks[d] / n
	}
	s := &sharding{shape: a.Chunks, chunks: grid.Size(), indexAtStart: config.Location == "start", order: binary.LittleEndian}
	if s.chunks > maxIndexBytes/indexEntry {
		a.refuse("a shard of more than %d chunks", maxIndexBytes/indexEntry)
	}
	for i, c := range config.IndexCodecs {
		var bytes struct{ Endian string }
		if i == 1 && c.name == "crc32c" {
			s.checksum = true
		} else if i > 0 || c.name != "bytes" || c.configure(&bytes) != nil {
			a.refuse("the codec %q for the index of a shard", c.name)
		} else if bytes.Endian == "big" {
			s.order = binary.BigEndian
		}
	}
	a.shards, a.Chunks = s, config.Shape
	return config.Codecs, nil
}

// innerChunk returns the part of a shard that holds the chunk that starts at an index.
func (a *Array) innerChunk(name string, shard *io.SectionReader, start []int) (*io.SectionReader, error) {
	s, kept := a.shards, &a.store.indices
	index, ok := kept.byFile[name]
	if !ok {
		var err error
		if index, err = s.readIndex(shard); err != nil {
			return nil, fmt.Errorf("the shard's index: %w", err)
		}
		const overhead = 128 // of a name and an entry of the map
		if kept.size += len(index) + overhead; kept.byFile == nil || kept.size > maxIndexBytes {
			*kept = shardIndices{map[string][]byte{}, len(index)}
		}
		kept.byFile[name] = index
	}
	k := 0
	for d, i := range start {
		k = k*(s.shape[d]/a.Chunks[d]) + i%s.shape[d]/a.Chunks[d]
	}
	offset, length := s.order.Uint64(index[k*indexEntry:]), s.order.Uint64(index[k*indexEntry+8:])
	if offset == math.MaxUint64 && length == math.MaxUint64 {
		return nil, fs.ErrNotExist
	}
	if size := uint64(shard.Size()); offset > size || length > size-offset {
		return nil, fmt.Errorf("entry %d of the shard's index points beyond the end of the file", k)
	}
	return io.NewSectionReader(shard, int64(offset), int64(length)), nil
}

func (s *sharding) readIndex(shard *io.SectionReader) ([]byte, error) {
	size := int64(s.chunks * indexEntry)
	if s.checksum {
		size += 4
	}
	offset := shard.Size() - size
	if offset < 0 {
		return nil, errors.New("the file is too short to hold it")
	}
	if s.indexAtStart {
		offset = 0
	}
	index := make([]byte, size)
	if _, err := io.ReadFull(io.NewSectionReader(shard, offset, size), index); err != nil || !s.checksum {
		return index, err
	}
	return codec.CRC32C(false)(nil, index, len(index))
}
