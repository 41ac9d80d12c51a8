package config

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/reckon-da/reckon/cmd/reckon/internal/program"
)

// Limits on a file, which also stop anchors that expand without end.
const (
	maxBytes = 32 << 20
	maxNodes = 2 << 20
	maxDepth = 32
)

// Document is a parsed YAML file, with any overrides from the command line.
type Document struct {
	// Name is what messages call the file.
	Name string
	// Notes are remarks for the user, such as keys set aside because an override chose another name for their block.
	Notes []string
	// Files lists the files that decoding found named in the document.
	Files []Path
	// Implied lists what decoding took from a user's program, and that decides the result as the text does.
	Implied []string

	root      *yaml.Node
	dir       string
	embedded  fs.FS
	overrides map[*yaml.Node]string // the argument that each overriding node came from
	optional  map[*yaml.Node]bool   // keys written for a name that has since been overridden
}

// Load reads the file at path. Paths inside it are relative to its folder.
func Load(path string) (*Document, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, Input(describeFileError(path, err))
	}
	defer func() { _ = file.Close() }()
	text, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil {
		return nil, Input(describeFileError(path, err))
	}
	if len(text) > maxBytes {
		return nil, Inputf("%s is larger than %d MB, the limit for a YAML file; keep data in CSV or NetCDF files", path, maxBytes>>20)
	}
	doc, err := Parse(path, text, nil)
	if err != nil {
		return nil, err
	}
	doc.dir = filepath.Dir(path)
	return doc, nil
}

// Parse reads YAML text. Paths inside it are looked up in embedded, unless that is nil.
func Parse(name string, text []byte, embedded fs.FS) (*Document, error) {
	source, guessed := decodeText(text)
	if strings.ContainsRune(source, 0) {
		return nil, Inputf("%s is not a YAML file: it holds binary data", name)
	}
	root, err := parse(source)
	if err != nil {
		return nil, syntaxError(name, source, err)
	}
	if root.Kind != yaml.MappingNode {
		return nil, Inputf("%s: expected lines of the form \"key: value\"; \"%s init\" writes a file to start from", name, program.Name)
	}
	doc := &Document{Name: name, root: root, embedded: embedded, overrides: map[*yaml.Node]string{}, optional: map[*yaml.Node]bool{}}
	if guessed {
		doc.Notes = []string{name + " is not UTF-8, and was read as Windows-1252; if its letters look wrong, save it as UTF-8"}
	}
	return doc, nil
}

// Root is the top-level block.
func (d *Document) Root() Node { return Node{doc: d, node: d.root} }

// Decode fills the struct that keys points to. Keys that the file omits keep their values.
func (d *Document) Decode(keys any) error { return d.Root().Decode(keys) }

// Text is the document as YAML, with its overrides applied and without comments.
func (d *Document) Text() string { return render(d.root) }

// Clone returns a copy that can be overridden independently.
func (d *Document) Clone() *Document {
	clone := &Document{Name: d.Name, dir: d.dir, embedded: d.embedded,
		overrides: map[*yaml.Node]string{}, optional: map[*yaml.Node]bool{}}
	clone.root = clone.adopt(d, d.root)
	return clone
}

// adopt copies a node of another document, with what is known of its origin.
func (d *Document) adopt(from *Document, n *yaml.Node) *yaml.Node {
	c := *n
	c.Content = make([]*yaml.Node, len(n.Content))
	for i, child := range n.Content {
		c.Content[i] = d.adopt(from, child)
	}
	if origin, ok := from.overrides[n]; ok {
		d.overrides[&c] = origin
	}
	if from.optional[n] {
		d.optional[&c] = true
	}
	return &c
}

func render(n *yaml.Node) string {
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(n), encoder.Close()); err != nil {
		return "# " + err.Error()
	}
	return text.String()
}

func parse(source string) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(strings.NewReader(source))
	var first, second yaml.Node
	if err := decoder.Decode(&first); errors.Is(err, io.EOF) {
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}, nil
	} else if err != nil {
		return nil, err
	}
	if err := decoder.Decode(&second); err == nil && !isNull(second.Content[0]) {
		return nil, fmt.Errorf("line %d: a second document starts here; keep one to a file", second.Line)
	} else if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	budget := maxNodes
	return expand(first.Content[0], 0, &budget)
}

// expand copies a tree without its aliases, merge keys and comments.
func expand(n *yaml.Node, depth int, budget *int) (*yaml.Node, error) {
	if *budget--; *budget < 0 || depth > maxDepth {
		return nil, fmt.Errorf("line %d: more than %d values or %d levels of nesting", n.Line, maxNodes, maxDepth)
	}
	if n.Kind == yaml.AliasNode {
		return expand(n.Alias, depth+1, budget)
	}
	c := &yaml.Node{Kind: n.Kind, Style: n.Style, Tag: n.Tag, Value: n.Value, Line: n.Line, Column: n.Column}
	for _, child := range n.Content {
		expanded, err := expand(child, depth+1, budget)
		if err != nil {
			return nil, err
		}
		c.Content = append(c.Content, expanded)
	}
	if at := find(c, "<<"); at >= 0 && c.Content[at+1].Kind == yaml.MappingNode {
		merged := c.Content[at+1].Content
		c.Content = append(c.Content[:at], c.Content[at+2:]...)
		for i := 0; i < len(merged); i += 2 {
			if find(c, merged[i].Value) < 0 {
				c.Content = append(c.Content, merged[i], merged[i+1])
			}
		}
	}
	return c, nil
}

// find returns the position of a key in a mapping's content, or -1.
func find(n *yaml.Node, key string) int {
	for i := 0; n != nil && n.Kind == yaml.MappingNode && i < len(n.Content); i += 2 {
		if n.Content[i].Value == key {
			return i
		}
	}
	return -1
}

func isNull(n *yaml.Node) bool { return n == nil || n.Kind == yaml.ScalarNode && n.Tag == "!!null" }
