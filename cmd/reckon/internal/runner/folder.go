package runner

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
)

// errLocked says that another process holds a file.
var errLocked = errors.New("locked")

// TakeFolder makes sure that results can be written to dir, before the work of computing them, and keeps other
// runs from writing there. Calling release lets them in again, and removes any folder that was made and is still empty.
func TakeFolder(dir string) (release func(), err error) {
	var made []string
	for path := filepath.Clean(dir); path != filepath.Dir(path); path = filepath.Dir(path) {
		if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		made = append(made, path)
	}
	if err := MakeFolder(dir); err != nil {
		return nil, err
	}
	unlock, err := lockFile(filepath.Join(dir, ".reckon-lock"))
	if errors.Is(err, errLocked) {
		return nil, config.Inputf("another run is writing to the folder %s; wait for it to end, or choose another with --out", dir)
	} else if err != nil {
		return nil, unwritable(dir, err)
	}
	return func() {
		unlock()
		for _, path := range made {
			_ = os.Remove(path) // fails, as it should, unless the folder is empty
		}
	}, nil
}

// MakeFolder makes sure that files can be written to dir, which other processes may share.
func MakeFolder(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return unwritable(dir, err)
	}
	probe, err := os.CreateTemp(dir, ".reckon-")
	if err != nil {
		return unwritable(dir, err)
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

func unwritable(dir string, err error) error {
	return config.Inputf("cannot write to the folder %s (%w); choose another with --out", dir, cmp.Or(errors.Unwrap(err), err))
}

// makeStaging makes a hidden folder for unfinished files, and clears any that a killed process left long ago.
func makeStaging(dir string) (string, error) {
	const prefix = ".reckon-partial-"
	entries, _ := os.ReadDir(dir) // MkdirTemp reports a folder that cannot be used
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), prefix) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > 24*time.Hour {
			_ = os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
	}
	return os.MkdirTemp(dir, prefix)
}

// Output is a file of results, and the function that writes it to a given path.
type Output struct {
	Name  string
	Write func(path string) error
}

// Publish writes the outputs side by side in a hidden folder, and moves them into dir only when all are
// complete, so that a full disk leaves an earlier result as it was. It returns their names.
func Publish(dir string, outputs []Output) ([]string, error) {
	staging, err := makeStaging(dir)
	if err != nil {
		return nil, fmt.Errorf("writing to %s: %w", dir, err)
	}
	defer func() { _ = os.RemoveAll(staging) }()
	failures := make([]error, len(outputs))
	var writers sync.WaitGroup
	for i, output := range outputs {
		writers.Go(func() { failures[i] = output.Write(filepath.Join(staging, output.Name)) })
	}
	writers.Wait()
	for i, output := range outputs {
		if info, err := os.Stat(filepath.Join(dir, output.Name)); err == nil && info.IsDir() {
			failures[i] = errors.New("a folder of that name is in the way")
		}
		if failures[i] != nil {
			return nil, fmt.Errorf("writing %s: %w; earlier results are unchanged", filepath.Join(dir, output.Name), failures[i])
		}
	}
	var names []string
	for _, output := range outputs {
		if err := os.Rename(filepath.Join(staging, output.Name), filepath.Join(dir, output.Name)); err != nil {
			return nil, err
		}
		names = append(names, output.Name)
	}
	return names, nil
}

// SameFile reports whether two paths lead to one existing file.
func SameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
