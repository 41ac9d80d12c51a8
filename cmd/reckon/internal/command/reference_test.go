package command_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
)

const generatedMark = "<!-- The rest is generated: go test ./cmd/reckon/internal/command -run KeyReference -update -->\n"

func TestKeyReferenceIsCurrent(t *testing.T) {
	path := filepath.Join(repository, "docs", "experiment-keys.md")
	page := strings.ReplaceAll(readFile(t, path), "\r", "")
	introduction, _, _ := strings.Cut(page, generatedMark)
	want := introduction + generatedMark + keyReference(t)
	if *update {
		require.NoError(t, os.WriteFile(path, []byte(want), 0o600))
	} else {
		assert.Equal(t, want, page, "docs/experiment-keys.md is out of date; run: go test ./cmd/reckon/internal/command -run KeyReference -update")
	}
}

func keyReference(t *testing.T) string {
	var page strings.Builder
	section := func(heading, text string, keys []config.Key) {
		page.WriteString("\n" + heading + "\n")
		if text != "" {
			page.WriteString("\n" + strings.ToUpper(text[:1]) + text[1:] + ".\n")
		}
		if len(keys) > 0 {
			page.WriteString("\n| key | takes | default | meaning |\n|---|---|---|---|\n")
		}
		for _, key := range keys {
			assert.NotEmpty(t, key.Doc, "%s: the key %s has no doc tag", heading, key.Path)
			fmt.Fprintf(&page, "| `%s` | %s | %s | %s |\n", key.Path, key.Kind, key.Default, strings.ReplaceAll(key.Doc, "|", `\|`))
		}
	}
	fileKeys := config.Describe(experiment.Source{})
	all := withoutFileKeys(config.Describe(experiment.Defaults()), fileKeys)
	top := slices.DeleteFunc(slices.Clone(all), func(key config.Key) bool { return strings.Contains(key.Path, ".") })
	section("## Top level", "", top)
	for _, block := range top {
		var inner []config.Key
		for _, key := range all {
			var ok bool
			if key.Path, ok = strings.CutPrefix(key.Path, block.Path+"."); ok {
				inner = append(inner, key)
			}
		}
		if inner != nil {
			section("### "+block.Path, "", inner)
		}
	}
	section("## File keys", "these go beside `file` in the blocks above", fileKeys)
	for _, kind := range []struct {
		heading string
		entries []registry.Entry
	}{
		{"Models", registry.Models()}, {"Methods", registry.Methods()}, {"Decoders", registry.Decoders()},
		{"Observation operators", registry.Operators()}, {"Other files", registry.Documents()},
	} {
		section("## "+kind.heading, "", nil)
		for _, entry := range kind.entries {
			section("### "+entry.Name, entry.Doc, withoutFileKeys(config.Describe(entry.Defaults), fileKeys))
		}
	}
	return page.String()
}

// withoutFileKeys leaves out the keys that all files share, and points each "file" that has them to their table.
func withoutFileKeys(keys, fileKeys []config.Key) (kept []config.Key) {
	for _, key := range keys {
		shared := slices.IndexFunc(fileKeys, func(f config.Key) bool {
			return strings.HasSuffix("."+key.Path, "."+f.Path) && (key.Doc == f.Doc || key.Doc == "")
		})
		if shared <= 0 {
			kept = append(kept, key)
		} else if block, ok := strings.CutSuffix(key.Path, fileKeys[1].Path); ok {
			file := slices.IndexFunc(kept, func(k config.Key) bool { return k.Path == block+"file" })
			kept[file].Doc += ", with any of the [file keys](#file-keys)"
		}
	}
	return kept
}
