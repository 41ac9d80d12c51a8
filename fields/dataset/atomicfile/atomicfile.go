package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// File is a temporary file that Commit moves into place.
type File struct {
	*os.File
	path string
	done bool
}

// Create starts a file that will replace path. The directory must exist. If
// path is a symbolic link, its target is replaced, and an existing file's
// permissions carry over.
func Create(path string) (*File, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, statErr := os.Stat(path)
	if statErr == nil && !old.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot write %s: it exists and is not a regular file", path)
	}
	// os.CreateTemp would ignore the umask and leave the result private.
	name := fmt.Sprintf(".%s.%016x.tmp", filepath.Base(path), rand.Uint64())
	f, err := os.OpenFile(filepath.Join(filepath.Dir(path), name), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, failure(path, err)
	}
	if statErr == nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	return &File{File: f, path: path}, nil
}

// Commit flushes the file to the disk and moves it into place. On failure the
// temporary file is removed.
func (f *File) Commit() error {
	if f.done {
		return failure(f.path, fs.ErrClosed)
	}
	defer f.Discard()
	if err := f.Sync(); err != nil {
		return failure(f.path, err)
	}
	if err := f.Close(); err != nil {
		return failure(f.path, err)
	}
	if err := os.Rename(f.Name(), f.path); err != nil {
		return failure(f.path, err)
	}
	f.done = true
	return nil
}

// Discard removes the temporary file. It does nothing after Commit, so it can
// be deferred.
func (f *File) Discard() {
	if !f.done {
		f.done = true
		_ = f.Close()
		_ = os.Remove(f.Name())
	}
}

// Write replaces path with what fill writes, unless fill fails.
func Write(path string, fill func(w io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	w := bufio.NewWriterSize(f, 1<<16)
	if err := fill(w); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	if err := w.Flush(); err != nil {
		return failure(path, err)
	}
	return f.Commit()
}

// WriteBytes replaces path with data.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// failure names the target instead of the temporary file.
func failure(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
