//go:build linux && (cuda || reckoncuda) && cgo

package nvrtc

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"os"
	"path/filepath"
	"slices"

	"github.com/google/renameio/v2"
)

// CacheVariable names the environment variable that may give the folder of the cache, or "off".
const CacheVariable = "RECKON_CUDA_CACHE"

// header starts every entry. A checksum of the key and the image follows, and then the image.
const header = "reckon-kernels 1\n"

// entry is the place of one module in the cache. The cache only saves time, so none of its failures is an error.
type entry struct {
	key, source string
	path        string // without an extension; empty if there is no cache
}

func newEntry(version, options, source string) entry {
	sum := sha256.Sum256([]byte(header + version + "\n" + options + "\n" + source))
	e := entry{key: hex.EncodeToString(sum[:]), source: source}
	dir := os.Getenv(CacheVariable)
	if user, err := os.UserCacheDir(); dir == "" && err == nil {
		dir = filepath.Join(user, "reckon", "cuda")
	}
	if dir != "" && dir != "off" {
		e.path = filepath.Join(dir, e.key)
	}
	return e
}

func (e entry) encode(image []byte) []byte {
	sum := sha256.Sum256(append([]byte(e.key), image...))
	return slices.Concat([]byte(header), sum[:], image)
}

// read returns nil if the entry is absent or damaged.
func (e entry) read() []byte {
	if e.path == "" {
		return nil
	}
	data, err := os.ReadFile(e.path + ".bin")
	const start = len(header) + sha256.Size
	if err != nil || len(data) <= start || !bytes.Equal(data, e.encode(data[start:])) {
		return nil
	}
	return data[start:]
}

// write also keeps the source, for reading beside a profile or a fault.
func (e entry) write(image []byte) {
	if e.path == "" || os.MkdirAll(filepath.Dir(e.path), 0o700) != nil {
		return
	}
	if renameio.WriteFile(e.path+".cu", []byte(e.source), 0o644) == nil {
		_ = renameio.WriteFile(e.path+".bin", e.encode(image), 0o644)
	}
}
