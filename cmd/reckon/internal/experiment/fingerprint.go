package experiment

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
)

// Fingerprint identifies the settings and data that decide an experiment's result. It does not change
// with the place of the files, or with keys that affect only the speed or which extra files are written.
func (f *File) Fingerprint() (string, error) {
	hash := sha256.New()
	doc := f.Document.Clone()
	ignored := []string{"title", "seed", "output", "compute"}
	for _, path := range f.Document.Files {
		file, err := path.Open()
		if err != nil {
			return "", err
		}
		_, err = io.Copy(hash, file)
		if err := errors.Join(err, file.Close()); err != nil {
			return "", err
		}
		ignored = append(ignored, path.Key())
	}
	for _, key := range ignored {
		if err := doc.Set(key + "=null"); err != nil {
			return "", err
		}
	}
	_, _ = fmt.Fprintln(hash, doc.Root(), f.Seed, f.Output.Every, f.Compute.Precision, f.Compute.Backend)
	for _, implied := range f.Document.Implied {
		_, _ = fmt.Fprintln(hash, implied)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}
