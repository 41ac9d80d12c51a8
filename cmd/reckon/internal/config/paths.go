package config

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Paths is the data that a key names: a file, a Zarr store or a pattern, or a list of those.
type Paths struct{ items []Path }

// Kind says what the key takes.
func (Paths) Kind() string { return "a file, a pattern or a list" }

// IsSet reports whether any file was named.
func (p Paths) IsSet() bool { return len(p.items) > 0 }

// String names the files for messages.
func (p Paths) String() string {
	switch len(p.items) {
	case 0:
		return ""
	case 1:
		return p.items[0].name
	}
	return fmt.Sprintf("%s (and %d more)", p.items[0], len(p.items)-1)
}

// DecodeNode is [Path.DecodeNode] for each item.
func (p *Paths) DecodeNode(n Node) error {
	p.items = make([]Path, len(n.Items()))
	for i, item := range n.Items() {
		if err := p.items[i].decode(item, true); err != nil {
			return err
		}
	}
	if !p.IsSet() {
		return n.Errorf("the list is empty; name a file")
	}
	return nil
}

// Local is [Path.Local] for every file, with the patterns expanded.
func (p Paths) Local() (paths []string, err error) {
	for _, item := range p.items {
		if item.embedded == nil {
			paths = append(paths, item.matches...)
			continue
		}
		path, err := item.Local()
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// Matches lists the files and stores on disk that the path names.
func (p Path) Matches() []string { return p.matches }

// WriteContents writes all the data that the path names, for a digest.
func (p Path) WriteContents(w io.Writer) error {
	if p.embedded != nil {
		return copyFile(w, p.embedded, p.name)
	}
	for _, match := range p.matches {
		if info, err := os.Stat(match); err != nil || !info.IsDir() {
			if err := copyFile(w, os.DirFS(filepath.Dir(match)), filepath.Base(match)); err != nil {
				return err
			}
			continue
		}
		store := os.DirFS(match)
		err := fs.WalkDir(store, ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			_, _ = fmt.Fprintln(w, name) // which says where a chunk lies
			return copyFile(w, store, name)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func copyFile(w io.Writer, files fs.FS, name string) error {
	file, err := files.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(w, file)
	return err
}
