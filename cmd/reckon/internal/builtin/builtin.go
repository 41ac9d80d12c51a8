// Package builtin holds the YAML files that ship inside the command, with the data files that they name.
package builtin

import (
	"embed"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
)

//go:embed */*.yaml experiments
var files embed.FS

// Collection is a folder of built-in files of one kind.
type Collection string

// The collections: what "reckon run" and "reckon train" take.
const (
	Experiments Collection = "experiments"
	Training    Collection = "training"
)

// Names lists the collection in alphabetical order.
func (c Collection) Names() []string {
	matches, _ := fs.Glob(files, string(c)+"/*.yaml") // the pattern is well formed
	for i, match := range matches {
		matches[i] = strings.TrimSuffix(path.Base(match), ".yaml")
	}
	return matches
}

// Text returns a built-in file as it was written.
func (c Collection) Text(name string) ([]byte, error) {
	text, err := files.ReadFile(string(c) + "/" + name + ".yaml")
	if err != nil {
		return nil, config.Inputf("there is no file or built-in called %q; %s", name, config.Suggest(name, c.Names()))
	}
	return text, nil
}

// Files is the folder that paths in the collection's files are relative to.
func (c Collection) Files() fs.FS {
	folder, _ := fs.Sub(files, string(c)) // the name is a valid path
	return folder
}

// Load reads the file at the given path if there is one, and otherwise the built-in of that name.
// It then applies overrides of the form key.path=value.
func (c Collection) Load(fileOrName string, overrides ...string) (*config.Document, error) {
	doc, err := c.read(fileOrName)
	if err != nil {
		return nil, err
	}
	for _, assignment := range overrides {
		if err := doc.Set(assignment); err != nil {
			return nil, err
		}
	}
	return doc, nil
}

func (c Collection) read(fileOrName string) (*config.Document, error) {
	info, err := os.Stat(fileOrName)
	switch isFolder := err == nil && info.IsDir(); {
	case isFolder && !slices.Contains(c.Names(), fileOrName):
		return nil, config.Inputf("%s is a folder; name a YAML file, such as %s", fileOrName, filepath.Join(fileOrName, "experiment.yaml"))
	case err == nil && !isFolder || strings.ContainsAny(fileOrName, `./\`):
		return config.Load(fileOrName)
	}
	text, err := c.Text(fileOrName)
	if err != nil {
		return nil, err
	}
	return config.Parse(fileOrName, text, c.Files())
}
