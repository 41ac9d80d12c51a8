// Package zarr reads Zarr stores of versions 2 and 3 from a local folder.
//
// It follows the specifications only. What xarray and CF make of the arrays
// is left to package netcdf.
package zarr

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"
)

const (
	// MaxChunkBytes bounds the unpacked size of a chunk.
	MaxChunkBytes = 1 << 30

	maxMetadata = 64 << 20 // of all documents together
	maxNodes    = 1 << 16
	maxDepth    = 32
	maxRank     = 32
)

// Store is a hierarchy of arrays. It serves one goroutine at a time.
type Store struct {
	Version    int
	Attributes map[string]any // of the root group
	Arrays     []*Array

	files        fs.FS
	consolidated map[string]json.RawMessage // by the name of the document's own file
	nodes        int
	metadata     int // bytes read so far
	buffers      [2][]byte
	indices      shardIndices
}

// Version returns the version of the store or array in a folder, or 0 if there is none.
func Version(files fs.FS) int {
	for i, name := range []string{"zarr.json", ".zgroup", ".zarray", ".zmetadata"} {
		if _, err := fs.Stat(files, name); err == nil {
			return max(3-i, 2)
		}
	}
	return 0
}

// Open reads all the metadata of a store. An array at the root is named ".".
func Open(files fs.FS) (*Store, error) {
	s := &Store{Version: Version(files), files: files}
	if s.Version == 0 {
		return nil, errors.New("this folder has no zarr.json or .zgroup, so it is not a Zarr store")
	}
	s.readConsolidated()
	if err := s.visit(".", 0); err != nil {
		return nil, err
	}
	s.consolidated = nil
	return s, nil
}

// readConsolidated notes the copies of the documents that the root may hold.
// They only stand in for absent files, because they go stale when a store is
// appended to. For the same reason their faults do not count.
func (s *Store) readConsolidated() {
	var root struct {
		Metadata     map[string]json.RawMessage
		Consolidated struct{ Metadata map[string]json.RawMessage } `json:"consolidated_metadata"`
	}
	defer func() { s.metadata = 0 }()
	if s.Version == 2 {
		_, _ = s.document(".zmetadata", &root)
		s.consolidated = root.Metadata
		return
	}
	_, _ = s.document("zarr.json", &root)
	s.consolidated = map[string]json.RawMessage{}
	for name, text := range root.Consolidated.Metadata {
		s.consolidated[path.Join(name, "zarr.json")] = text
	}
}

// node is a group or an array, or neither in a folder that is no part of the store.
type node struct {
	group      bool
	attributes map[string]any
	array      *Array
}

func (s *Store) visit(name string, depth int) error {
	if s.nodes++; s.nodes > maxNodes || depth > maxDepth {
		return fmt.Errorf("at %s the store passes the limit of %d folders, %d deep: name one of its groups, or remove a link that leads in a circle", name, maxNodes, maxDepth)
	}
	read := s.nodeV2
	if s.Version == 3 {
		read = s.nodeV3
	}
	n, err := read(name)
	if err != nil {
		return err
	}
	if n.array != nil {
		n.array.Name, n.array.Attributes, n.array.store = name, n.attributes, s
		s.Arrays = append(s.Arrays, n.array)
		return nil
	}
	if depth == 0 {
		s.Attributes = n.attributes
	} else if !n.group {
		return nil
	}
	entries, err := fs.ReadDir(s.files, name)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		child := path.Join(name, entry.Name())
		if info, err := fs.Stat(s.files, child); err == nil && info.IsDir() { // Stat follows links
			if err := s.visit(child, depth+1); err != nil {
				return err
			}
		}
	}
	return nil
}

// open returns a file and its size. It looks first, since opening a pipe would block.
func (s *Store) open(name string) (fs.File, int64, error) {
	info, err := fs.Stat(s.files, name)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := fs.Lstat(s.files, name); err == nil {
			return nil, 0, errors.New("it is a link to a file that is absent")
		}
	}
	if err != nil {
		return nil, 0, err
	}
	if !info.Mode().IsRegular() {
		return nil, 0, errors.New("it is not a plain file")
	}
	f, err := s.files.Open(name)
	return f, info.Size(), err
}

func damaged(name string, err error) error {
	if errors.Is(err, fs.ErrPermission) {
		return err
	}
	return fmt.Errorf("%s: %w; copy or write the store again", name, err)
}
