package experiment

import (
	"crypto/sha256"
	"fmt"
	"slices"
)

// Fingerprint identifies the settings and data that decide an experiment's result. It does not change
// with the place of the files, or with keys that affect only the speed or which extra files are written.
func (f *File) Fingerprint() (string, error) {
	hash := sha256.New()
	doc := f.Document.Clone()
	ignored := []string{"title", "seed", "output", "compute"}
	for _, path := range f.Document.Files {
		if err := path.WriteContents(hash); err != nil {
			return "", err
		}
		ignored = append(ignored, path.Key())
	}
	for _, key := range slices.Backward(ignored) { // since removing an item of a list moves those after it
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
