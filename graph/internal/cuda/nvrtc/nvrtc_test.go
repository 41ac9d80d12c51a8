//go:build linux && (cuda || reckoncuda) && cgo

package nvrtc

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const source = `extern "C" __global__ void k0(double *p) { *p = 1; }`

func compiler(t *testing.T, arch int) *Compiler {
	t.Setenv(CacheVariable, t.TempDir())
	c, err := New(arch, 12)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func compile(t *testing.T, c *Compiler) []byte {
	t.Helper()
	image, err := c.Compile(source)
	if err != nil {
		t.Fatal(err)
	}
	return image
}

func TestCacheServesSoundEntriesAndReplacesDamagedOnes(t *testing.T) {
	c := compiler(t, 80)
	want, e := compile(t, c), newEntry(c.version, c.option, source)
	if !bytes.HasPrefix(want, []byte("\x7fELF")) {
		t.Fatalf("not a cubin: %.20q", want)
	}
	if e.write([]byte("planted")); string(compile(t, c)) != "planted" {
		t.Error("the cache was not read")
	}
	sound, flipped := e.encode(want), e.encode(want)
	flipped[len(flipped)/2]++
	for damage, data := range map[string][]byte{
		"empty": nil, "cut short": sound[:len(sound)-1], "changed": flipped,
		"of another key":     newEntry(c.version, c.option, "").encode(want),
		"of another version": bytes.Replace(sound, []byte(" 1\n"), []byte(" 2\n"), 1),
	} {
		if err := os.WriteFile(e.path+".bin", data, 0o600); err != nil {
			t.Fatal(err)
		}
		if e.read() != nil || !bytes.Equal(compile(t, c), want) || !bytes.Equal(e.read(), want) {
			t.Errorf("an entry that is %s was not replaced", damage)
		}
	}
	for _, setting := range []string{"off", filepath.Join(e.path+".bin", "not a folder")} {
		if t.Setenv(CacheVariable, setting); !bytes.Equal(compile(t, c), want) || newEntry(c.version, c.option, source).read() != nil {
			t.Errorf("%s=%s", CacheVariable, setting)
		}
	}
}

func TestKeyCoversVersionOptionsAndSource(t *testing.T) {
	keys := map[string]bool{}
	for _, parts := range [][3]string{{"12.9", "sm_80", "a"}, {"12.8", "sm_80", "a"}, {"12.9", "sm_90", "a"}, {"12.9", "sm_80", "b"}} {
		keys[newEntry(parts[0], parts[1], parts[2]).key] = true
	}
	if len(keys) != 4 {
		t.Error("keys collide")
	}
}

func TestCacheOpensVersion1(t *testing.T) {
	e := newEntry("12.9", "--gpu-architecture=sm_80", source)
	e.path = "../../../../testdata/formats/cuda-kernels-v1"
	if !bytes.HasPrefix(e.read(), []byte("\x7fELF")) {
		t.Error("the entry was refused")
	}
}

func TestNewerDevicesGetPTXAndErrorsSayWhy(t *testing.T) {
	c := compiler(t, 990)
	if ptx := compile(t, c); !bytes.Contains(ptx, []byte(".entry k0")) || ptx[len(ptx)-1] != 0 {
		t.Errorf("not PTX: %.200q", ptx)
	}
	_, syntax := c.Compile("nonsense")
	_, old := New(20, 12)
	t.Setenv(LibraryVariable, filepath.Join(t.TempDir(), "absent.so"))
	_, absent := New(80, 12)
	t.Setenv(LibraryVariable, "libm.so.6")
	_, other := New(80, 12)
	for want, err := range map[string]error{"kernels.cu(1)": syntax, "capability, 2.0": old, "cannot load NVRTC": absent, "is not NVRTC": other} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
