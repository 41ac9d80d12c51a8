package command

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/cmd/reckon/internal/builtin"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
)

var recordRelease = flag.String("record-release", "", "write what this code offers to `FILE`, for .ci/compatibility --record")

func TestNothingReleasedIsLost(t *testing.T) {
	offered := slices.Concat(commandLine(), choices(), describedKeys("experiment", experiment.Defaults()), keysReadByHand())
	slices.Sort(offered)
	if *recordRelease != "" {
		require.NoError(t, os.WriteFile(*recordRelease, []byte(strings.Join(offered, "\n")+"\n"), 0o600))
		return
	}
	text, err := os.ReadFile("testdata/released.txt")
	require.NoError(t, err)
	require.NotEmpty(t, text)
	var lost []string
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); !slices.Contains(offered, line) {
			lost = append(lost, line)
		}
	}
	assert.Empty(t, lost, "these were released, so users' scripts and files depend on them: bring them back")
}

func commandLine() (lines []string) {
	var walk func(path string, cmd *cobra.Command)
	walk = func(path string, cmd *cobra.Command) {
		path += " " + cmd.Name()
		lines = append(lines, path)
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			line := path + " --" + f.Name
			if f.NoOptDefVal == "" {
				line += " VALUE"
			}
			lines = append(lines, line)
			if f.Shorthand != "" {
				lines = append(lines, fmt.Sprintf("%s -%s for --%s", path, f.Shorthand, f.Name))
			}
		})
		for _, child := range cmd.Commands() {
			walk(path, child)
		}
	}
	for _, subcommand := range subcommands {
		walk("command", subcommand())
	}
	return lines
}

// choices lists all that is chosen by name, with its keys.
func choices() (lines []string) {
	for kind, entries := range map[string][]registry.Entry{
		"model": registry.Models(), "method": registry.Methods(), "decoder": registry.Decoders(),
		"operator": registry.Operators(), "file": registry.Documents(),
	} {
		for _, entry := range entries {
			owner := kind + " " + entry.Name
			lines = append(append(lines, owner), describedKeys(owner, entry.Defaults)...)
		}
	}
	for _, collection := range []builtin.Collection{builtin.Experiments, builtin.Training} {
		for _, name := range collection.Names() {
			lines = append(lines, fmt.Sprintf("built-in %s %s", collection, name))
		}
	}
	return lines
}

// describedKeys has a line for each key, and one for each word of a key that takes one of several.
func describedKeys(owner string, defaults any) (lines []string) {
	for _, key := range config.Describe(defaults) {
		line := owner + ": " + key.Path
		lines = append(lines, line)
		words := strings.Split(key.Kind, ", ")
		if slices.ContainsFunc(words, func(word string) bool { return strings.Contains(word, " ") }) || key.Kind == "text" {
			continue
		}
		for _, word := range words {
			lines = append(lines, line+" = "+word)
		}
	}
	return lines
}

// keysReadByHand tries the keys and words that no struct tag declares.
func keysReadByHand() (lines []string) {
	try := func(path string, words ...string) {
		for _, word := range words {
			doc, err := config.Parse("probe", []byte("model: {name: lorenz63}"), nil)
			if err == nil {
				err = doc.Set(path + "=" + word)
			}
			if err == nil {
				_, err = experiment.Decode(doc)
			}
			if err == nil {
				lines = append(lines, "experiment: "+path+" = "+word)
			}
		}
	}
	try("model.time_unit", "seconds", "minutes", "hours", "days", "weeks", "months", "years")
	try("background.mean", "first-guess", "perturbed-truth")
	return lines
}
