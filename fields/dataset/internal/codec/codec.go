// Package codec undoes the compressors and checksums of chunked arrays.
// The compression algorithms themselves come from libraries.
package codec

import (
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/adler32"
	"hash/crc32"
	"io"
	"slices"
	"sync"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// Decoder unpacks src, into the memory of buffer if that is large enough. It
// fails rather than make more than limit bytes. The result never overlaps src.
type Decoder func(buffer, src []byte, limit int) ([]byte, error)

var errShort = errors.New("the data is cut short")

func tooLarge(limit int) error {
	return fmt.Errorf("it unpacks to more than the %d bytes that it may have", limit)
}

func sized(buffer []byte, n int) []byte { return slices.Grow(buffer[:0], n)[:n] }

// drain reads a stream that does not state its length.
func drain(buffer []byte, r io.Reader, limit int) ([]byte, error) {
	out := bytes.NewBuffer(buffer[:0])
	if _, err := out.ReadFrom(io.LimitReader(r, int64(limit)+1)); err != nil {
		return nil, err
	}
	if out.Len() > limit {
		return nil, tooLarge(limit)
	}
	return out.Bytes(), nil
}

// Gzip is the Decoder of RFC 1952.
func Gzip(buffer, src []byte, limit int) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(src))
	if err != nil {
		return nil, err
	}
	return drain(buffer, r, limit)
}

// Zlib is the Decoder of RFC 1950.
func Zlib(buffer, src []byte, limit int) ([]byte, error) {
	r, err := zlib.NewReader(bytes.NewReader(src))
	if err != nil {
		return nil, err
	}
	return drain(buffer, r, limit)
}

// Bzip2 is the Decoder of bzip2 streams.
func Bzip2(buffer, src []byte, limit int) ([]byte, error) {
	return drain(buffer, bzip2.NewReader(bytes.NewReader(src)), limit)
}

// With a concurrency of 1 a decoder starts no goroutine, and needs no Close.
var zstdDecoders = sync.Pool{New: func() any {
	d, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderMaxWindow(1<<30)) // the options are valid
	return d
}}

// Zstd is the Decoder of Zstandard frames.
func Zstd(buffer, src []byte, limit int) ([]byte, error) {
	const maxWindow = 128 << 20 // what the reference decoder accepts
	var header zstd.Header
	if err := header.Decode(src); err != nil {
		return nil, err
	}
	if header.FrameContentSize > uint64(limit) || header.WindowSize > uint64(max(limit, maxWindow)) {
		return nil, tooLarge(limit)
	}
	d := zstdDecoders.Get().(*zstd.Decoder)
	defer zstdDecoders.Put(d)
	if header.HasFCS {
		buffer = sized(buffer, int(header.FrameContentSize))
		out, err := d.DecodeAll(src, buffer[:0:min(cap(buffer), limit)])
		if !errors.Is(err, zstd.ErrDecoderSizeExceeded) { // else more frames follow
			return out, err
		}
	}
	// A stream that is left half read would block the next DecodeAll for good.
	defer func() { _ = d.Reset(nil) }()
	if err := d.Reset(bytes.NewReader(src)); err != nil {
		return nil, err
	}
	return drain(buffer, d, limit)
}

// LZ4 is the Decoder of numcodecs' form: the length, then one block.
func LZ4(buffer, src []byte, limit int) ([]byte, error) {
	if len(src) < 4 {
		return nil, errShort
	}
	n := binary.LittleEndian.Uint32(src)
	if int64(n) > int64(limit) {
		return nil, tooLarge(limit)
	}
	return lz4Block(buffer, src[4:], int(n))
}

func lz4Block(buffer, src []byte, limit int) ([]byte, error) {
	if limit == 0 { // the library's assembly faults on a nil buffer
		return nil, errors.New("it unpacks to nothing")
	}
	buffer = sized(buffer, limit)
	n, err := lz4.UncompressBlock(src, buffer)
	if err != nil {
		return nil, err
	}
	return buffer[:n], nil
}

// CRC32C returns the Decoder that checks and removes a checksum at the start or the end.
func CRC32C(atStart bool) Decoder {
	table := crc32.MakeTable(crc32.Castagnoli)
	return checksum(func(data []byte) uint32 { return crc32.Checksum(data, table) }, atStart)
}

// CRC32 is as CRC32C, with the IEEE polynomial.
func CRC32(atStart bool) Decoder { return checksum(crc32.ChecksumIEEE, atStart) }

// Adler32 is as CRC32C, with zlib's checksum.
func Adler32(atStart bool) Decoder { return checksum(adler32.Checksum, atStart) }

func checksum(sum func([]byte) uint32, atStart bool) Decoder {
	return func(buffer, src []byte, limit int) ([]byte, error) {
		if len(src) < 4 {
			return nil, errShort
		}
		data, stated := src[:len(src)-4], src[len(src)-4:]
		if atStart {
			data, stated = src[4:], src[:4]
		}
		if len(data) > limit {
			return nil, tooLarge(limit)
		}
		if sum(data) != binary.LittleEndian.Uint32(stated) {
			return nil, errors.New("the checksum does not match")
		}
		return append(buffer[:0], data...), nil
	}
}
