//go:build linux && (cuda || reckoncuda) && cgo

package nvrtc

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const source = `extern "C" __global__ void k0(double *p) { *p = 1; }`

func compiler(t *testing.T, arch int) *Compiler {
	t.Setenv(CacheVariable, t.TempDir())
	c, err := New(arch, 12)
	require.NoError(t, err)
	return c
}

func compile(t *testing.T, c *Compiler) []byte {
	t.Helper()
	image, err := c.Compile(source)
	require.NoError(t, err)
	return image
}

func TestCacheServesSoundEntriesAndReplacesDamagedOnes(t *testing.T) {
	c := compiler(t, 80)
	want, e := compile(t, c), newEntry(c.version, c.option, source)
	require.True(t, bytes.HasPrefix(want, []byte("\x7fELF")), "not a cubin: %.20q", want)
	e.write([]byte("planted"))
	assert.Equal(t, "planted", string(compile(t, c)), "the cache was not read")
	sound, flipped := e.encode(want), e.encode(want)
	flipped[len(flipped)/2]++
	for damage, data := range map[string][]byte{
		"empty": nil, "cut short": sound[:len(sound)-1], "changed": flipped,
		"of another key":     newEntry(c.version, c.option, "").encode(want),
		"of another version": bytes.Replace(sound, []byte(" 1\n"), []byte(" 2\n"), 1),
	} {
		require.NoError(t, os.WriteFile(e.path+".bin", data, 0o600))
		assert.Nil(t, e.read(), damage)
		assert.Equal(t, want, compile(t, c), damage)
		assert.Equal(t, want, e.read(), "an entry that is %s was not replaced", damage)
	}
	for _, setting := range []string{"off", filepath.Join(e.path+".bin", "not a folder")} {
		t.Setenv(CacheVariable, setting)
		assert.Equal(t, want, compile(t, c), setting)
		assert.Nil(t, newEntry(c.version, c.option, source).read(), setting)
	}
}

func TestKeyCoversVersionOptionsAndSource(t *testing.T) {
	keys := map[string]bool{}
	for _, parts := range [][3]string{{"12.9", "sm_80", "a"}, {"12.8", "sm_80", "a"}, {"12.9", "sm_90", "a"}, {"12.9", "sm_80", "b"}} {
		keys[newEntry(parts[0], parts[1], parts[2]).key] = true
	}
	assert.Len(t, keys, 4)
}

func TestCacheOpensVersion1(t *testing.T) {
	e := newEntry("12.9", "--gpu-architecture=sm_80", source)
	e.path = "../../../../testdata/formats/cuda-kernels-v1"
	assert.True(t, bytes.HasPrefix(e.read(), []byte("\x7fELF")), "the entry was refused")
}

func TestNewerDevicesGetPTXAndErrorsSayWhy(t *testing.T) {
	c := compiler(t, 990)
	ptx := compile(t, c)
	require.Contains(t, string(ptx), ".entry k0")
	assert.Zero(t, ptx[len(ptx)-1])
	_, syntax := c.Compile("nonsense")
	_, old := New(20, 12)
	t.Setenv(LibraryVariable, filepath.Join(t.TempDir(), "absent.so"))
	_, absent := New(80, 12)
	t.Setenv(LibraryVariable, "libm.so.6")
	_, other := New(80, 12)
	for want, err := range map[string]error{"kernels.cu(1)": syntax, "capability, 2.0": old, "cannot load NVRTC": absent, "is not NVRTC": other} {
		assert.ErrorContains(t, err, want)
	}
}
