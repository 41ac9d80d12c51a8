package command_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// codeBlock is a fenced block of a Markdown page.
type codeBlock struct{ language, text string }

func pages(t *testing.T) map[string][]codeBlock {
	paths, _ := filepath.Glob(filepath.Join(repository, "docs", "*.md"))
	readme, _ := filepath.Glob(filepath.Join(repository, "README.md"))
	fence := regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```$")
	found := map[string][]codeBlock{}
	for _, path := range append(paths, readme...) {
		for _, match := range fence.FindAllStringSubmatch(strings.ReplaceAll(readFile(t, path), "\r", ""), -1) {
			found[filepath.Base(path)] = append(found[filepath.Base(path)], codeBlock{match[1], match[2]})
		}
	}
	return found
}

// Each page's commands run in order, in a folder that looks like the checkout. A YAML block whose
// first line is a comment such as "# nile.yaml" is saved there under that name.
func TestCommandsInTheDocsWork(t *testing.T) {
	named := regexp.MustCompile(`^# ([\w.-]+\.yaml)\b`)
	for page, blocks := range pages(t) {
		t.Run(page, func(t *testing.T) {
			enterCheckout(t)
			for _, block := range blocks {
				if name := named.FindStringSubmatch(block.text); name != nil && block.language == "yaml" {
					if err := os.WriteFile(name[1], []byte(block.text), 0o600); err != nil {
						t.Fatal(err)
					}
				}
				for _, args := range reckonCommands(t, block) {
					succeed(t, args...)
				}
			}
		})
	}
}

func enterCheckout(t *testing.T) {
	t.Chdir(t.TempDir())
	entries, err := os.ReadDir(repository)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if name := entry.Name(); entry.IsDir() && name != "out" && name != "twin" {
			if err := os.Symlink(filepath.Join(repository, name), name); err != nil {
				t.Skip("cannot link to the checkout:", err)
			}
		}
	}
}

func reckonCommands(t *testing.T, block codeBlock) (commands [][]string) {
	if block.language != "sh" {
		return nil
	}
	word, quoted := regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"])+`), regexp.MustCompile(`'([^']*)'|"([^"]*)"`)
	for line := range strings.Lines(strings.NewReplacer("\\\n", " ", " && ", "\n", "go run ./cmd/reckon", "reckon").Replace(block.text)) {
		words := word.FindAllString(line, -1)
		if comment := slices.IndexFunc(words, func(w string) bool { return w[0] == '#' }); comment >= 0 {
			words = words[:comment]
		}
		if len(words) == 0 || words[0] != "reckon" {
			continue
		}
		for i, w := range words {
			if strings.ContainsAny(quoted.ReplaceAllString(w, ""), "|<>$;{[*") {
				t.Fatalf("%q means something to a shell; quote it, or fence the block as console", w)
			}
			words[i] = quoted.ReplaceAllString(w, "$1$2")
		}
		commands = append(commands, words[1:])
	}
	return commands
}

// A block may leave lines out by putting "// ..." in their place.
func TestGoInTheDocsComesFromExamples(t *testing.T) {
	squeeze := func(code string) string { return strings.Join(strings.Fields(code), " ") }
	var examples []string
	err := filepath.WalkDir(repository, func(path string, _ fs.DirEntry, err error) error {
		if err == nil && strings.HasSuffix(path, "_test.go") {
			if code := readFile(t, path); strings.Contains(code, "\nfunc Example") && strings.Contains(code, "// Output:") {
				examples = append(examples, squeeze(code))
			}
		}
		if err == nil && strings.HasSuffix(filepath.ToSlash(path), "app/testdata/ring/main.go") { // which that package's tests build and run
			examples = append(examples, squeeze(readFile(t, path)))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	gap := regexp.MustCompile(`(?m)^\s*// ?\.\.\.\s*$`)
	for page, blocks := range pages(t) {
		for _, block := range blocks {
			holdsBlock := func(example string) bool {
				return !slices.ContainsFunc(gap.Split(block.text, -1), func(part string) bool { return !strings.Contains(example, squeeze(part)) })
			}
			if block.language == "go" && !slices.ContainsFunc(examples, holdsBlock) {
				t.Errorf("%s: this is not an excerpt of a runnable example:\n%s", page, block.text)
			}
		}
	}
}
