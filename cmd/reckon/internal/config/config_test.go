package config_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/fields"
)

type shared struct {
	Sigma config.ByField `yaml:"sigma" check:"positive" doc:"spread"`
}

type block struct {
	shared
	Name    string `yaml:"name" doc:"a name"`
	Members int    `yaml:"members" check:"min=2" doc:"how many"`
}

type keys struct {
	Dt     float64      `yaml:"dt" check:"required,positive" doc:"time step"`
	Seed   uint64       `yaml:"seed" doc:"seed"`
	On     bool         `yaml:"on" doc:"a switch"`
	Scheme string       `yaml:"scheme" check:"oneof=euler heun" doc:"integrator"`
	Matrix [][]float64  `yaml:"matrix" doc:"rows"`
	Memory config.Bytes `yaml:"memory" doc:"budget"`
	File   config.Path  `yaml:"file" doc:"data"`
	Block  *block       `yaml:"block" doc:"one block"`
	Blocks []block      `yaml:"blocks" doc:"several"`
}

func decode(text string, sets ...string) (k keys, err error) {
	doc, err := config.Parse("f.yaml", []byte(text), nil)
	if err != nil {
		return k, err
	}
	for _, set := range sets {
		if err := doc.Set(set); err != nil {
			return k, err
		}
	}
	err = doc.Decode(&k)
	return k, err
}

func TestValues(t *testing.T) {
	got, err := decode("dt: 1e-2\nseed: 18446744073709551615\non: yes\nmatrix: [[1, 2], [3, 4]]\nmemory: 1.5GiB\n" +
		"block: &b {name: a, members: 1e3}\nblocks: [*b, {<<: *b, name: c}]")
	want := keys{Dt: 0.01, Seed: 1<<64 - 1, On: true, Matrix: [][]float64{{1, 2}, {3, 4}}, Memory: 3 << 29,
		Block: &block{Name: "a", Members: 1000}, Blocks: []block{{Name: "a", Members: 1000}, {Name: "c", Members: 1000}}}
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

func TestErrorsGiveThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"dt: 1\nshceme: heun":                  `f.yaml:2: unknown key "shceme"; did you mean "scheme"?`,
		"dt: 1\nblock:\n  name: a\n  Sigma: 1": `f.yaml:4: block: unknown key "Sigma"; did you mean "sigma"?`,
		"dt: 1\nblock: {zzzzzz: 1}":            "choose from members, name, sigma",
		"dt: 1\nblock: {sigma: {a: [1, -2]}}":  "f.yaml:2: block.sigma.a[1]: must be positive, but is -2",
		"dt: 1\nblock: {sigma: 1,5}":           "write decimals with a point",
		"dt: 1\nblock: {members:3}":            `write "members: 3"`,
		"dt: 1\nblocks: [{}, {members: 1}]":    "blocks[1].members: must be at least 2",
		"dt: 1\nblock: {members: 2.5}":         "expected a whole number",
		"dt: 1\nblock: 3":                      "f.yaml:2: block: expected a block",
		"dt: 1\nblock:\n\tname: a":             "f.yaml:3: YAML does not allow tabs",
		"dt: 1\nscheme: huen":                  `did you mean "heun"?`,
		"dt: 1\nseed: -1":                      "zero or more",
		"dt: 1\nmemory: 300":                   "with its unit",
		"dt: 1\nfile: absent.csv":              "f.yaml:2: file: the file absent.csv does not exist",
		"dt: 1\ndt: 2":                         `f.yaml:2: the key "dt" appears twice`,
		"dt: 1\n---\ndt: 2":                    "a second document",
		"dt: 0,5":                              "write decimals with a point",
		"dt: .nan":                             "expected a finite number",
		"dt: [1":                               "f.yaml:",
		"seed: 1":                              `f.yaml: the key "dt" is missing: time step`,
		"dt: &a [*a]":                          "levels of nesting",
		"":                                     "reckon init",
		"CDF\x01\x00\x00":                      "binary data",
	} {
		_, err := decode(text)
		assert.True(t, config.IsInput(err), "%q: %v", text, err)
		assert.ErrorContains(t, err, want, "%q", text)
	}
}

func TestSet(t *testing.T) {
	const text = "dt: 1\non: true\nblock: first\nblocks: [{name: a}, {name: b}]"
	got, err := decode(text, "dt=2", "on=null", "block.members=5", "blocks.1.members=3", "blocks[0]={members: 7}", "matrix=[[1]]", "absent.key=null")
	want := keys{Dt: 2, Matrix: [][]float64{{1}}, Block: &block{Name: "first", Members: 5}, Blocks: []block{{Members: 7}, {Name: "b", Members: 3}}}
	require.NoError(t, err)
	assert.Equal(t, want, got)
	for set, want := range map[string]string{
		"dt":            "--set dt: expected key.path=value",
		"dt=-1":         "--set dt=-1: dt: must be positive",
		"dtt=1":         `--set dtt=1: unknown key "dtt"; did you mean "dt"?`,
		"blocks.name=a": "blocks is a list of 2",
	} {
		_, err := decode(text, set)
		assert.True(t, config.IsInput(err), "%s: %v", set, err)
		assert.ErrorContains(t, err, want, set)
	}
}

func TestANewNameDropsOnlyTheFilesOwnKeys(t *testing.T) {
	const text = "dt: 1\nblock: {name: a, members: 3, lag: 2}"
	got, err := decode(text, "block.name=b")
	require.NoError(t, err)
	assert.Equal(t, 3, got.Block.Members)
	for _, sets := range [][]string{{"block.name=a"}, {"block.lag=3", "block.name=b"}, {"block.name=b", "block.lag=3"}} {
		_, err := decode(text, sets...)
		assert.Error(t, err, "%v: the unknown key was accepted", sets)
	}
}

func TestEncodings(t *testing.T) {
	const text = "dt: 0.5\r\nblock: {name: Zürich}\r\n"
	little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(text)
	for _, variant := range []string{"\ufeff" + text, little, big, strings.ReplaceAll(text, "ü", "\xfc"), strings.ReplaceAll(text, " ", "\u00a0")} {
		got, err := decode(variant)
		require.NoError(t, err, "%q", variant)
		assert.Equal(t, 0.5, got.Dt, "%q", variant)
		assert.Equal(t, "Zürich", got.Block.Name, "%q", variant)
	}
}

func TestPathsAreRelativeToTheFile(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"e.yaml": "dt: 1\nfile: data.csv", "data.csv": "contents"} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	doc, err := config.Load(filepath.Join(dir, "e.yaml"))
	require.NoError(t, err)
	var k keys
	require.NoError(t, doc.Decode(&k))
	data, err := k.File.ReadFile()
	require.NoError(t, err)
	assert.Equal(t, "contents", string(data))
}

func TestByField(t *testing.T) {
	layout, err := fields.NewLayout(fields.Field{Name: "slow"}, fields.Field{Name: "fast", Axes: []fields.Axis{{Name: "i", Size: 2}}})
	require.NoError(t, err)
	expand := func(sigma string) ([]float64, error) {
		k, err := decode("dt: 1\nblock: {sigma: " + sigma + "}")
		require.NoError(t, err)
		return k.Block.Sigma.Expand(layout)
	}
	for sigma, want := range map[string][]float64{
		"2": {2, 2, 2}, "[1, 2, 3]": {1, 2, 3}, "{fast: 5, slow: 1}": {1, 5, 5}, "{slow: 1, fast: [2, 3]}": {1, 2, 3},
	} {
		got, err := expand(sigma)
		require.NoError(t, err, sigma)
		assert.Equal(t, want, got, sigma)
	}
	for sigma, want := range map[string]string{
		"[1, 2]": "one number or 3", "{slow: 1}": `no value is given for the field "fast"`, "{slow: 1, fst: 1}": `did you mean "fast"?`,
	} {
		_, err := expand(sigma)
		assert.ErrorContains(t, err, want, sigma)
	}
}

// Whatever is done to a file, the outcome is a value or an input error that names it.
func TestDamagedTextNeverPanics(t *testing.T) {
	const text = "dt: 0.5\nmatrix: [[1, 2], [3, 4]]\nblock: &b {name: a, sigma: {x: [1, 2]}}\nblocks:\n  - *b\n  - <<: *b\n    members: 3\n"
	const marks = "{}[]:,-&*!|>?~#\n\t\"' 0"
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		damaged := []byte(text)
		for range 1 + random.IntN(3) {
			damaged[random.IntN(len(damaged))] = marks[random.IntN(len(marks))]
		}
		if _, err := decode(string(damaged)); err != nil {
			require.True(t, config.IsInput(err), "%q: %v", damaged, err)
			require.Regexp(t, `^f\.yaml`, err.Error(), "%q", damaged)
		}
	}
}
