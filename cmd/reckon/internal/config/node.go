package config

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Node is a value in a document, together with where it was written. A key that is absent gives a
// Node that is not set and that reports errors at the enclosing block.
type Node struct {
	doc    *Document
	node   *yaml.Node
	parent *yaml.Node
	path   string
}

// IsSet reports whether the value was written, and is not null.
func (n Node) IsSet() bool { return !isNull(n.node) }

// Document is the one that holds the value.
func (n Node) Document() *Document { return n.doc }

// IsBlock reports whether the value is a mapping.
func (n Node) IsBlock() bool { return n.node != nil && n.node.Kind == yaml.MappingNode }

// IsList reports whether the value is a sequence.
func (n Node) IsList() bool { return n.node != nil && n.node.Kind == yaml.SequenceNode }

// Key returns the value of a key of this block.
func (n Node) Key(name string) Node {
	child := Node{doc: n.doc, parent: n.position(), path: strings.TrimPrefix(n.path+"."+name, ".")}
	if at := find(n.node, name); at >= 0 {
		child.node = n.node.Content[at+1]
	}
	return child
}

// Keys lists the keys of this block in the order written.
func (n Node) Keys() []string {
	var keys []string
	for i := 0; n.IsBlock() && i < len(n.node.Content); i += 2 {
		keys = append(keys, n.node.Content[i].Value)
	}
	return keys
}

// Items lists the items of a list. Any other value that is set counts as a list of one.
func (n Node) Items() []Node {
	if !n.IsSet() {
		return nil
	}
	if !n.IsList() {
		return []Node{n}
	}
	items := make([]Node, len(n.node.Content))
	for i, item := range n.node.Content {
		items[i] = Node{doc: n.doc, node: item, parent: n.node, path: fmt.Sprintf("%s[%d]", n.path, i)}
	}
	return items
}

// Without returns this block less some of its keys.
func (n Node) Without(keys ...string) Node {
	rest := &yaml.Node{Kind: yaml.MappingNode}
	for i, key := range n.Keys() {
		if !slices.Contains(keys, key) {
			rest.Content = append(rest.Content, n.node.Content[2*i:2*i+2]...)
		}
	}
	return Node{doc: n.doc, node: rest, parent: n.position(), path: n.path}
}

// String is the value as YAML on one line.
func (n Node) String() string {
	switch {
	case n.node == nil:
		return ""
	case n.node.Kind == yaml.ScalarNode:
		return n.node.Value
	}
	flow := *n.node
	flow.Style = yaml.FlowStyle
	return strings.Join(strings.Fields(render(&flow)), " ")
}

// DecodeNode keeps the value undecoded, for keys whose type depends on other keys.
func (n *Node) DecodeNode(value Node) error {
	*n = value
	return nil
}

// Errorf returns an input error that starts with the file, line and key of this value.
func (n Node) Errorf(format string, args ...any) error {
	prefix := ""
	for _, part := range []string{n.place(), n.path} {
		if part != "" {
			prefix += part + ": "
		}
	}
	return Inputf("%s%w", prefix, fmt.Errorf(format, args...))
}

// Wrap is [Node.Errorf] for an existing error. It returns nil for nil, and leaves alone an error
// that is already marked as input, since that has its place.
func (n Node) Wrap(err error) error {
	if err == nil || IsInput(err) {
		return err
	}
	return n.Errorf("%w", err)
}

// position is the node whose line stands for this value.
func (n Node) position() *yaml.Node {
	if n.node != nil && n.node.Line > 0 || n.overridden() {
		return n.node
	}
	return n.parent
}

func (n Node) overridden() bool {
	return n.doc != nil && n.doc.overrides[n.node] != ""
}

func (n Node) place() string {
	at := n.position()
	switch {
	case n.doc == nil:
		return ""
	case n.doc.overrides[at] != "":
		return n.doc.overrides[at]
	case at == nil || at == n.doc.root:
		return n.doc.Name
	}
	return fmt.Sprintf("%s:%d", n.doc.Name, at.Line)
}
