package codec

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// The header of a Blosc 1 chunk, and its flags.
const (
	bloscHeader = 16

	byteShuffled = 1 << 0
	uncompressed = 1 << 1
	bitShuffled  = 1 << 2
	unsplit      = 1 << 4
)

// UnsupportedError names a compressor that a sound chunk uses and this package lacks.
type UnsupportedError string

func (e UnsupportedError) Error() string { return string(e) + " is not supported" }

// bloscCompressor takes the top three bits of the flags.
func bloscCompressor(code byte) (Decoder, error) {
	switch code {
	case 0:
		return nil, UnsupportedError("Blosc's compressor blosclz")
	case 1: // also lz4hc
		return lz4Block, nil
	case 2:
		return nil, UnsupportedError("Blosc's compressor snappy")
	case 3:
		return Zlib, nil
	case 4:
		return Zstd, nil
	}
	return nil, fmt.Errorf("the header names the unknown compressor %d", code)
}

// Blosc is the Decoder of Blosc 1 chunks: a header, the offset of each block,
// and the blocks, each shuffled and compressed on its own.
func Blosc(buffer, src []byte, limit int) ([]byte, error) {
	if len(src) < bloscHeader {
		return nil, errShort
	}
	word := func(at int) int64 { return int64(binary.LittleEndian.Uint32(src[at:])) }
	version, flags, itemSize := src[0], src[2], int(src[3])
	switch {
	case version >= 3 && version <= 5:
		return nil, UnsupportedError("the format of Blosc 2")
	case version == 0 || version > 2 || itemSize == 0 || word(8) == 0:
		return nil, errors.New("the header is not Blosc's")
	case word(4) > int64(limit):
		return nil, tooLarge(limit)
	case word(12) > int64(len(src)):
		return nil, errShort
	}
	size, blockSize := int(word(4)), int(min(word(8), int64(limit)+1))
	if flags&uncompressed != 0 {
		if len(src) < bloscHeader+size {
			return nil, errShort
		}
		return append(buffer[:0], src[bloscHeader:][:size]...), nil
	}
	decode, err := bloscCompressor(flags >> 5)
	if err != nil {
		return nil, err
	}
	blocks := (size + blockSize - 1) / blockSize
	if blocks > (len(src)-bloscHeader)/4 {
		return nil, errShort
	}
	var unshuffle func(dst, src []byte, itemSize int)
	var shuffled []byte
	if flags&byteShuffled != 0 && itemSize > 1 {
		unshuffle = unshuffleBytes
	} else if flags&bitShuffled != 0 {
		unshuffle = unshuffleBits
	}
	out := sized(buffer, size)
	for k := range blocks {
		block := out[k*blockSize : min((k+1)*blockSize, size)]
		offset := word(bloscHeader + 4*k)
		if offset > int64(len(src)) {
			return nil, errShort
		}
		// A whole block may be split into a stream for each byte of an item.
		streams := 1
		if flags&unsplit == 0 && len(block) == blockSize && itemSize <= 16 && blockSize/itemSize >= 128 {
			streams = itemSize
		}
		target := block
		if unshuffle != nil {
			shuffled = sized(shuffled, len(block))
			target = shuffled
		}
		if err := bloscBlock(target, src[offset:], streams, decode); err != nil {
			return nil, fmt.Errorf("block %d: %w", k, err)
		}
		if unshuffle != nil {
			unshuffle(block, shuffled, itemSize)
		}
	}
	return out, nil
}

func bloscBlock(dst, src []byte, streams int, decode Decoder) (err error) {
	if len(dst)%streams != 0 {
		return errors.New("it does not hold whole items")
	}
	size := len(dst) / streams
	for k := range streams {
		if len(src) < 4 || int64(binary.LittleEndian.Uint32(src)) > int64(len(src)-4) {
			return errShort
		}
		stream, part := src[4:][:binary.LittleEndian.Uint32(src)], dst[k*size:][:size:size]
		src = src[4+len(stream):]
		if len(stream) != size { // else it would not compress, and was stored as it is
			if stream, err = decode(part, stream, size); err != nil {
				return err
			}
		}
		if copy(part, stream) != size {
			return errShort
		}
	}
	return nil
}
