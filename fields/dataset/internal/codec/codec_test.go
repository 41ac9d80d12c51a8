package codec

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var plain = bytes.Repeat([]byte("abcd"), 256)

type sample struct {
	decode Decoder
	packed []byte
}

// samples all unpack to plain.
func samples(t testing.TB) map[string]sample {
	le := binary.LittleEndian
	var buffer bytes.Buffer
	through := func(w io.WriteCloser) []byte {
		defer buffer.Reset()
		_, err := w.Write(plain)
		require.NoError(t, err)
		require.NoError(t, w.Close())
		return bytes.Clone(buffer.Bytes())
	}
	block := func(data []byte) []byte {
		out := make([]byte, lz4.CompressBlockBound(len(data)))
		n, err := lz4.CompressBlock(data, out, nil)
		require.NoError(t, err)
		return out[:n]
	}
	blosc := func(flags byte, streams ...[]byte) []byte {
		out := []byte{2, 1, flags, 4, 0, 4, 0, 0, 0, 4, 0, 0, 0, 0, 0, 0, 20, 0, 0, 0}
		for _, s := range streams {
			out = append(le.AppendUint32(out, uint32(len(s))), s...)
		}
		le.PutUint32(out[12:], uint32(len(out)))
		return out
	}
	row := func(c byte) []byte { return bytes.Repeat([]byte{c}, 256) }
	var bitRows []byte
	for bit := range 32 {
		bitRows = append(bitRows, row(255 * (plain[bit/8] >> (bit % 8) & 1))[:32]...)
	}
	z, err := zstd.NewWriter(&buffer, zstd.WithEncoderConcurrency(1))
	require.NoError(t, err)
	return map[string]sample{
		"gzip":            {Gzip, through(gzip.NewWriter(&buffer))},
		"zlib":            {Zlib, through(zlib.NewWriter(&buffer))},
		"zstd":            {Zstd, z.EncodeAll(plain, nil)},
		"two zstd frames": {Zstd, slices.Concat(z.EncodeAll(plain[:512], nil), z.EncodeAll(plain[512:], nil))},
		"lz4":             {LZ4, append(le.AppendUint32(nil, 1024), block(plain)...)},
		"blosc, split":    {Blosc, blosc(1<<5|byteShuffled, block(row('a')), row('b'), block(row('c')), row('d'))},
		"blosc, bits":     {Blosc, blosc(4<<5|bitShuffled|unsplit, z.EncodeAll(bitRows, nil))},
		"shuffle":         {Shuffle(4), slices.Concat(row('a'), row('b'), row('c'), row('d'))},
	}
}

func TestDecodersKeepToTheLimit(t *testing.T) {
	for name, s := range samples(t) {
		got, err := s.decode(nil, s.packed, len(plain))
		assert.NoError(t, err, name)
		assert.Equal(t, plain, got, name)
		_, err = s.decode(nil, s.packed, len(plain)-1)
		assert.ErrorContains(t, err, "more than the 1023 bytes", name)
		for n := range s.packed {
			got, err := s.decode(nil, s.packed[:n], len(plain))
			assert.True(t, err != nil || len(got) < len(plain), "%s cut to %d bytes", name, n)
		}
	}
}

func FuzzDecoders(f *testing.F) {
	for _, s := range samples(f) {
		f.Add(s.packed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		const limit = 4096
		for _, decode := range []Decoder{Blosc, Zstd, Gzip, Zlib, Bzip2, LZ4, Shuffle(3), CRC32(true)} {
			out, _ := decode(nil, data, limit)
			require.LessOrEqual(t, len(out), limit)
		}
	})
}
