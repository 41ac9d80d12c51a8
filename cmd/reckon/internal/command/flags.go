package command

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/cmd/reckon/internal/builtin"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/program"
)

// experimentFlags are the flags of every command that takes an experiment.
type experimentFlags struct {
	cmd     *cobra.Command
	sets    []string
	out     string
	threads int
}

// shorthands are the flags that stand for a key.
var shorthands = []struct{ flag, key, usage string }{
	{"seed", "seed", "seed everything random with `N` (default: the file's, or 1)"},
	{"backend", "compute.backend", "run on the back end `NAME`: cpu, reference or cuda"},
	{"precision", "compute.precision", "compute in `TYPE`: float64 or float32"},
	{"memory", "compute.memory", "keep stored states within `SIZE`, as in 3GB, and recompute the rest"},
	{flag: "csv", key: "output.csv"},
}

func addExperimentFlags(cmd *cobra.Command) *experimentFlags {
	f := &experimentFlags{cmd: cmd}
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("expected one experiment, a YAML file or a name from \"%s list\", but got %d", program.Name, len(args))
		}
		return nil
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.sets, "set", nil, "change a key, as `key.path=value`; null removes it (repeatable)")
	for _, shorthand := range shorthands {
		if shorthand.usage != "" {
			flags.String(shorthand.flag, "", shorthand.usage)
		}
	}
	flags.IntVar(&f.threads, "threads", 0, "use `N` threads; results do not depend on it (default: all cores)")
	return f
}

func (f *experimentFlags) addOut() {
	f.cmd.Flags().StringVarP(&f.out, "out", "o", "", "write to `DIR` (default: out/NAME)")
}

// document reads an experiment and applies the command line to it.
func (f *experimentFlags) document(fileOrName string) (*config.Document, error) {
	if f.cmd.Flags().Changed("threads") && f.threads < 1 {
		return nil, config.Inputf("--threads must be at least 1, but is %d", f.threads)
	}
	doc, err := builtin.Experiments.Load(fileOrName, f.sets...)
	if err != nil {
		return nil, err
	}
	for _, shorthand := range shorthands {
		if flag := f.cmd.Flag(shorthand.flag); flag != nil && flag.Changed {
			if err := doc.Override(shorthand.key, flag.Value.String(), "--"+flag.Name); err != nil {
				return nil, err
			}
		}
	}
	return doc, nil
}

// decode leaves the thread count out of the document, which is recorded in files that must not depend on it.
func (f *experimentFlags) decode(doc *config.Document) (*experiment.File, error) {
	file, err := experiment.Decode(doc)
	if err == nil && f.threads > 0 {
		file.Compute.Threads = f.threads
	}
	return file, err
}

func (f *experimentFlags) load(fileOrName string) (*experiment.File, error) {
	doc, err := f.document(fileOrName)
	if err != nil {
		return nil, err
	}
	file, err := f.decode(doc)
	f.printNotes(doc)
	return file, err
}

func (f *experimentFlags) printNotes(doc *config.Document) {
	for _, note := range doc.Notes {
		f.cmd.PrintErrln("note:", note)
	}
}

// folder is the output folder. A file called experiment.yaml goes by the name of its own folder.
func (f *experimentFlags) folder(fileOrName string) string {
	if f.out != "" {
		return f.out
	}
	name := strings.TrimSuffix(filepath.Base(fileOrName), filepath.Ext(fileOrName))
	if parent := filepath.Base(filepath.Dir(fileOrName)); name == "experiment" && !strings.ContainsAny(parent, `./\`) {
		name = parent
	}
	return filepath.Join("out", name)
}
