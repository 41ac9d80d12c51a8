package netcdf

import (
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// storeOf takes names and contents in turn.
func storeOf(files ...string) fstest.MapFS {
	store := fstest.MapFS{}
	for pair := range slices.Chunk(files, 2) {
		store[pair[0]] = &fstest.MapFile{Data: []byte(pair[1])}
	}
	return store
}

// arrayV2 is a store with an array u of two int16. Later keys replace earlier ones.
func arrayV2(keys string, files ...string) fstest.MapFS {
	return storeOf(append([]string{".zgroup", `{}`, "u/.zarray", `{"zarr_format": 2, "shape": [2], "chunks": [2], "dtype": "<i2", "order": "C"` + keys + `}`}, files...)...)
}

func arrayV3(keys string, files ...string) fstest.MapFS {
	return storeOf(append([]string{"zarr.json", `{"zarr_format": 3, "node_type": "group"}`, "u/zarr.json", `{"zarr_format": 3, "node_type": "array", "shape": [2], "data_type": "int16",
		"chunk_grid": {"name": "regular", "configuration": {"chunk_shape": [2]}}, "chunk_key_encoding": "default", "fill_value": 0, "codecs": ["bytes"]` + keys + `}`}, files...)...)
}

func readU(store fs.FS) ([]float64, error) {
	f, err := openZarr(store)
	if err != nil {
		return nil, err
	}
	return f.ReadAll(f.Variable("u"))
}

func TestZarrValues(t *testing.T) {
	nan := math.NaN()
	consolidated := storeOf(".zmetadata", `{"metadata": {"u/.zarray": `+string(arrayV2("")["u/.zarray"].Data)+`}}`, "u/0", "\x01\x00\x02\x00")
	for name, c := range map[string]struct {
		store fstest.MapFS
		want  []float64
	}{
		"a fill of 0 is missing in version 2": {arrayV2(`, "fill_value": 0`, "u/0", "\x00\x00\x02\x00"), []float64{nan, 2}},
		"but not in version 3":                {arrayV3(``, "u/c/0", "\x00\x00\x02\x00"), []float64{0, 2}},
		"an absent chunk":                     {arrayV3(`, "fill_value": -7`), []float64{-7, -7}},
		"an absent chunk without a fill":      {arrayV2(`, "fill_value": null`), []float64{0, 0}},
		"a fill in hexadecimal":               {arrayV3(`, "data_type": "float16", "fill_value": "0xc100"`), []float64{-2.5, -2.5}},
		"big-endian":                          {arrayV2(`, "dtype": ">i2"`, "u/0", "\xff\xfe\x01\x00"), []float64{-2, 256}},
		"no default fill":                     {arrayV2(`, "dtype": "|u1"`, "u/0", "\xff\x01"), []float64{255, 1}},
		"Python's NaN, and a byte-order mark": {arrayV2(``, "u/.zattrs", "\ufeff"+`{"a": NaN, "b": "\" NaN", "valid_range": [-Infinity, 1]}`, "u/0", "\x01\x00\x02\x00"), []float64{1, nan}},
		"differences":                         {arrayV2(`, "filters": [{"id": "delta", "dtype": "<i2", "astype": "|i1"}]`, "u/0", "\x05\xff"), []float64{5, 4}},
		"steps of ten seconds":                {arrayV2(`, "dtype": "<M8[10s]", "fill_value": "NaT", "chunks": [1]`, "u/1", "\x03\x00\x00\x00\x00\x00\x00\x00"), []float64{nan, 30}},
		"consolidated only":                   {consolidated, []float64{1, 2}},
		"stale consolidated metadata":         {arrayV2(`, "shape": [1]`, ".zmetadata", string(consolidated[".zmetadata"].Data)), []float64{0}},
	} {
		got, err := readU(c.store)
		if assert.NoError(t, err, name) && assert.Len(t, got, len(c.want), name) {
			assert.InDeltaSlice(t, c.want, got, 0, name)
		}
	}
}

func TestZarrFaultsNameThePlaceAndTheRemedy(t *testing.T) {
	const shards = `, "codecs": [{"name": "sharding_indexed", "configuration": {"chunk_shape": [2], "codecs": ["bytes"], "index_codecs": ["bytes"`
	const blosc = `, "compressor": {"id": "blosc"}`
	for want, store := range map[string]fstest.MapFS{
		`the codec "pcodec" is not supported: write the store again`:       arrayV2(`, "compressor": {"id": "pcodec"}`),
		`chunk u/0: Blosc's compressor blosclz is not supported: write`:    arrayV2(blosc, "u/0", "\x02\x01\x00\x02\x04\x00\x00\x00\x04\x00\x00\x00\x10\x00\x00\x00"),
		`chunk u/0: blosc: it unpacks to more than the 4 bytes`:            arrayV2(blosc, "u/0", "\x02\x01\x20\x02\xff\xff\xff\x7f\x04\x00\x00\x00\x10\x00\x00\x00"),
		`unpacks to 2048 MiB, over the limit of 1024 MiB: write`:           arrayV2(`, "chunks": [1073741824]`),
		`chunk u/0: it unpacks to 3 bytes, but [2] values of type <i2`:     arrayV2(``, "u/0", "abc"),
		`chunk u/0: it is empty; copy or write the store again`:            arrayV2(``, "u/0", ""),
		`chunk u/0: it is not a plain file`:                                arrayV2(``, "u/0/0", "abcd"),
		`u/.zarray: chunks of [0] do not fit the shape [2]`:                arrayV2(`, "chunks": [0]`),
		`u/.zarray: line 2 is not JSON`:                                    arrayV2(",\n oops"),
		`u/.zarray: the fill_value 70000 is not a value of the type <i2`:   arrayV2(`, "fill_value": 70000`),
		`names the dimensions ["x" "y"] but has the shape [2]`:             arrayV3(`, "dimension_names": ["x", "y"]`),
		`chunk u/c/0: crc32c: the checksum does not match`:                 arrayV3(`, "codecs": ["bytes", "crc32c"]`, "u/c/0", "abcdefgh"),
		`chunk u/c/0: the shard's index: the checksum does not match`:      arrayV3(shards+`, "crc32c"]}}]`, "u/c/0", strings.Repeat("x", 24)),
		`chunk u/c/0: entry 0 of the shard's index points beyond the end`:  arrayV3(shards+`]}}]`, "u/c/0", strings.Repeat("x", 24)),
		`the chunk grid "rectilinear" is not supported`:                    arrayV3(`, "chunk_grid": "rectilinear"`),
		`this Zarr store has no arrays: if it was copied, copy it again w`: storeOf(".zgroup", "{}", "u/0", "abcd"),
	} {
		_, err := readU(store)
		assert.ErrorContains(t, err, want)
	}
}

func TestZarrCharsAndUnnamedDimensions(t *testing.T) {
	f, err := openZarr(arrayV2(`, "dtype": "|S1", "shape": [2, 2], "chunks": [2, 2], "order": "F"`, "u/0.0", "ac\x00d"))
	require.NoError(t, err)
	v := f.Variable("u")
	assert.Equal(t, Char, v.Type)
	assert.Equal(t, []Dim{{Name: "phony_dim_0", Size: 2}, {Name: "phony_dim_1", Size: 2}}, v.Dims)
	chars, err := f.store.(*zarrStore).chars(v, 4)
	require.NoError(t, err)
	assert.Equal(t, "a\x00cd", string(chars))
}

// FuzzZarr changes the metadata and the first chunk of an array.
func FuzzZarr(f *testing.F) {
	for _, seed := range [][2]string{
		{"v2.zarr/u/.zarray", "v2.zarr/u/0.0.0"}, {"v2.zarr/v/.zarray", "v2.zarr/v/1.0.0"}, {"v2.zarr/stamp/.zarray", "v2.zarr/stamp/0"},
		{"v3.zarr/u/zarr.json", "v3.zarr/u/c/0/0/0"}, {"v3.zarr/v/zarr.json", "v3.zarr/v/c/0/0/0"}, {"v3.zarr/stamp/zarr.json", "v3.zarr/stamp/c/0"},
	} {
		metadata, err := os.ReadFile("testdata/" + seed[0])
		require.NoError(f, err)
		chunk, err := os.ReadFile("testdata/" + seed[1])
		require.NoError(f, err)
		f.Add(strings.Join(strings.Fields(string(metadata)), ""), chunk)
	}
	f.Add(string(arrayV2(`, "filters": [{"id": "delta", "dtype": "<i2", "astype": "|i1"}, {"id": "shuffle"}]`)["u/.zarray"].Data), []byte("ab"))
	f.Add(string(arrayV2(`, "dtype": "|O", "filters": [{"id": "vlen-utf8"}]`)["u/.zarray"].Data), []byte("\x02\x00\x00\x00\x01\x00\x00\x00a\x00\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, metadata string, chunk []byte) {
		for _, document := range []string{".zarray", "zarr.json"} {
			data := string(chunk)
			file, err := openZarr(storeOf(document, metadata, ".zattrs", metadata, "0", data, "0.0.0", data, "c/0", data, "c/0/0/0", data))
			if err != nil {
				continue
			}
			v := file.Variables[0]
			if n := Product(v.Shape()); n > 1<<12 || Product(v.chunks) > 1<<16 {
				continue
			} else if v.Type == Char || v.Type == String {
				_, _ = file.store.(*zarrStore).strings(v, n)
			}
			_, _ = file.ReadAll(v)
		}
	})
}
