package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"

	"github.com/reckon-da/reckon/fields/dataset"
)

// Path is a file named in a document: on disk, or embedded beside a built-in. Decoding checks that it exists.
type Path struct {
	name     string
	key      string
	embedded fs.FS
	matches  []string
}

// Kind says what the key takes.
func (Path) Kind() string { return "a file" }

// IsSet reports whether a file was named.
func (p Path) IsSet() bool { return p.name != "" }

// String names the file for messages.
func (p Path) String() string { return p.name }

// Key is the path of the key that named the file.
func (p Path) Key() string { return p.key }

// IsEmbedded reports whether the file is inside the program.
func (p Path) IsEmbedded() bool { return p.embedded != nil }

// DecodeNode resolves the path against the document's folder. A path from the command line may also
// be relative to the working directory.
func (p *Path) DecodeNode(n Node) error { return p.decode(n, false) }

// decode takes a pattern or a folder too, if the path is of data.
func (p *Path) decode(n Node, data bool) error {
	var written string
	if err := n.Decode(&written); err != nil {
		return err
	}
	if n.doc.embedded != nil {
		if _, err := fs.Stat(n.doc.embedded, written); err == nil {
			*p = Path{name: written, key: n.path, embedded: n.doc.embedded}
			n.doc.Files = append(n.doc.Files, *p)
			return nil
		}
	}
	if rest, ok := strings.CutPrefix(written, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			written = filepath.Join(home, rest)
		}
	}
	candidates := []string{written}
	if !filepath.IsAbs(written) {
		candidates = []string{filepath.Join(n.doc.dir, written), filepath.Join(n.doc.dir, strings.ReplaceAll(written, `\`, "/"))}
		if n.overridden() {
			candidates = append(candidates, written)
		}
	}
	var unmatched error
	for _, candidate := range candidates {
		matches := []string{candidate}
		if data {
			var err error
			if matches, err = dataset.Files(candidate); err != nil {
				unmatched = cmp.Or(unmatched, err)
				continue
			}
		}
		if info, err := os.Stat(matches[0]); err == nil && (data || !info.IsDir()) {
			*p = Path{name: candidate, key: n.path, matches: matches}
			n.doc.Files = append(n.doc.Files, *p)
			return nil
		}
	}
	if unmatched != nil {
		return n.Errorf("%w (paths are relative to the YAML file)", unmatched)
	}
	if _, err := os.Stat(candidates[0]); err != nil {
		return n.Errorf("%w (paths are relative to the YAML file)", describeFileError(candidates[0], err))
	}
	return n.Errorf("%s is a folder; name a file", candidates[0])
}

// decodeLocalPath is [Path.DecodeNode] for a string, which gets a path that can be opened.
func (n Node) decodeLocalPath(v reflect.Value) error {
	var path Path
	if err := path.DecodeNode(n); err != nil {
		return err
	}
	local, err := path.Local()
	v.SetString(local)
	return err
}

func describeFileError(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the file %s does not exist", path)
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("cannot read %s: %w", path, err)
}

// ReadFile returns the file's contents.
func (p Path) ReadFile() ([]byte, error) {
	if p.embedded != nil {
		return fs.ReadFile(p.embedded, p.name)
	}
	return os.ReadFile(p.name)
}

var copies struct {
	sync.Mutex
	dirs    []string
	holders int
}

// Local returns a path that the operating system can open. An embedded file is copied out first,
// so prefer [Path.ReadFile].
func (p Path) Local() (string, error) {
	if p.embedded == nil {
		return p.name, nil
	}
	data, err := p.ReadFile()
	if err != nil {
		return "", err
	}
	dir, err := os.MkdirTemp("", "reckon-")
	if err != nil {
		return "", err
	}
	copies.Lock()
	copies.dirs = append(copies.dirs, dir)
	copies.Unlock()
	path := filepath.Join(dir, filepath.Base(p.name))
	return path, os.WriteFile(path, data, 0o600)
}

// HoldCopies keeps what [Path.Local] copies out, until every holder has released it.
func HoldCopies() (release func()) {
	copies.Lock()
	defer copies.Unlock()
	copies.holders++
	return releaseCopies
}

func releaseCopies() {
	copies.Lock()
	defer copies.Unlock()
	if copies.holders--; copies.holders > 0 {
		return
	}
	for _, dir := range copies.dirs {
		_ = os.RemoveAll(dir) // a leftover temporary file does no harm
	}
	copies.dirs = nil
}
