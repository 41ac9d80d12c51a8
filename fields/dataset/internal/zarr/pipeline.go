package zarr

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/codec"
)

// step undoes one codec.
type step struct {
	name   string
	decode codec.Decoder
	limit  int // on the bytes that it makes
}

// codecConfig has the settings that decoding needs, of all codecs.
type codecConfig struct {
	Location      string
	ElementSize   *int
	DType, AsType string
	EncodeDType   string `json:"encode_dtype"`
	DecodeDType   string `json:"decode_dtype"`
	Scale, Offset float64
}

// setPipeline takes codecs in the order in which they were applied to a chunk of at most size bytes.
func (a *Array) setPipeline(codecs []extension, size int) error {
	const maxCodecs = 16
	if len(codecs) > maxCodecs {
		return fmt.Errorf("there are more than %d codecs", maxCodecs)
	}
	for _, c := range codecs {
		name := strings.TrimPrefix(c.name, "numcodecs.")
		if name == "bitround" { // it leaves ordinary floats
			continue
		}
		var config codecConfig
		if err := c.configure(&config); err != nil {
			a.refuse("the codec %q with the settings %s", c.name, c.config)
			continue
		}
		// No compressor adds more than this to data that it cannot compress.
		s, packed := step{name: name, decode: byteCodec(name, config), limit: size}, size+size/64+4096
		if s.decode == nil {
			f, ok := newFilter(name, config, a.stored)
			if !ok {
				a.refuse("the codec %q", c.name)
				continue
			}
			s.decode, packed = f.decode, size/f.to.Size*f.from.Size
			a.checkChunkBytes(float64(packed))
		}
		if a.Refusal == nil {
			a.pipeline, size = slices.Insert(a.pipeline, 0, s), packed
		}
	}
	a.maxPacked = size
	return nil
}

// byteCodec returns nil if the codec is not a compressor, a checksum or a shuffle.
func byteCodec(name string, config codecConfig) codec.Decoder {
	switch name {
	case "blosc":
		return codec.Blosc
	case "zstd":
		return codec.Zstd
	case "gzip":
		return codec.Gzip
	case "zlib":
		return codec.Zlib
	case "bz2":
		return codec.Bzip2
	case "lz4":
		return codec.LZ4
	case "shuffle":
		return codec.Shuffle(*cmp.Or(config.ElementSize, new(4)))
	case "crc32c":
		return codec.CRC32C(config.Location == "start")
	case "crc32":
		return codec.CRC32(config.Location != "end")
	case "adler32":
		return codec.Adler32(config.Location != "end")
	}
	return nil
}

// unpack runs the pipeline on the store's first buffer, and returns one of its buffers.
func (a *Array) unpack() ([]byte, error) {
	b := &a.store.buffers
	for _, s := range a.pipeline {
		out, err := s.decode(b[1], b[0], s.limit)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.name, err)
		}
		b[0], b[1] = out, b[0]
	}
	return b[0], nil
}
