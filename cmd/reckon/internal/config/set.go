package config

import (
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Set applies an override of the form key.path=value. The value is YAML, null removes the key, and
// a number in the path picks an item of a list.
func (d *Document) Set(assignment string) error {
	origin := "--set " + assignment
	path, text, ok := strings.Cut(assignment, "=")
	if !ok {
		return Inputf("%s: expected key.path=value, as in method.name=enkf", origin)
	}
	if strings.TrimSpace(text) == "" { // as from a shell variable that was never set
		return Inputf("%s: the value is missing; give one, or null to remove the key", origin)
	}
	return d.Override(strings.TrimSpace(path), text, origin)
}

// Override is [Document.Set] for a value that messages attribute to origin.
func (d *Document) Override(path, text, origin string) error {
	value, err := parse(text)
	if err != nil {
		return Inputf("%s: %s", origin, strings.TrimPrefix(err.Error(), "yaml: "))
	}
	d.mark(value, origin)
	return d.replace(path, value, origin)
}

// Replace puts a copy of a value from elsewhere in the same file at path.
func (d *Document) Replace(path string, value Node) error {
	return d.replace(path, d.adopt(value.doc, value.node), value.place())
}

func (d *Document) mark(n *yaml.Node, origin string) *yaml.Node {
	d.overrides[n] = origin
	for _, child := range n.Content {
		d.mark(child, origin)
	}
	return n
}

func (d *Document) replace(path string, value *yaml.Node, origin string) error {
	keys := strings.Split(strings.NewReplacer("[", ".", "]", "").Replace(path), ".")
	if slices.Contains(keys, "") {
		return Inputf("%s: expected key.path=value, as in method.name=enkf", origin)
	}
	text := func(s string) *yaml.Node {
		return d.mark(&yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: s}, origin)
	}
	slot := &d.root
	for depth, key := range keys {
		block := *slot
		if block.Kind == yaml.SequenceNode {
			i, err := strconv.Atoi(key)
			if err != nil || i < 0 || i >= len(block.Content) {
				list := strings.Join(keys[:depth], ".")
				return Inputf("%s: %s is a list of %d; pick an item by its number from 0, as in %s.0", origin, list, len(block.Content), list)
			}
			slot = &block.Content[i]
			continue
		}
		if block.Kind != yaml.MappingNode {
			scalar := block
			block = d.mark(&yaml.Node{Kind: yaml.MappingNode, Tag: "!!map", Style: yaml.FlowStyle}, origin)
			if scalar.Tag == "!!str" { // "method: enkf" is short for "method: {name: enkf}"
				block.Content = []*yaml.Node{text("name"), scalar}
			}
			*slot = block
		}
		at := find(block, key)
		if _, err := strconv.Atoi(key); err == nil && at < 0 && depth > 0 && depth < len(keys)-1 {
			return Inputf("%s: %s is not a list; leave out the number", origin, strings.Join(keys[:depth], "."))
		}
		if isNull(value) && (at < 0 || depth == len(keys)-1) {
			if at >= 0 {
				block.Content = slices.Delete(block.Content, at, at+2)
			}
			return nil
		}
		if at < 0 {
			at = len(block.Content)
			block.Content = append(block.Content, text(key), &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"})
		} else if key == "name" && block.Content[at+1].Value != value.Value {
			for i := 0; i < len(block.Content); i += 2 {
				_, overridden := d.overrides[block.Content[i+1]]
				d.optional[block.Content[i]] = !overridden
			}
		}
		if depth == len(keys)-1 {
			delete(d.optional, block.Content[at])
		}
		slot = &block.Content[at+1]
	}
	*slot = value
	return nil
}
