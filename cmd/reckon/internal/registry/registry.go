// Package registry holds what an experiment file can choose by name: models, methods, decoders and
// observation operators. Each entry is a struct of keys with their defaults and a function that builds from them.
package registry

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// Env is what a build function knows of the experiment beyond its own keys.
type Env struct {
	Seed    uint64
	Compute graph.Options
	Memory  int64          // the budget in bytes; 0 for the default
	Layout  *fields.Layout // the model's fields; nil while a model is being built
	Model   string         // its name
}

// Entry describes one choice for listings and the key reference.
type Entry struct {
	Name, Doc string
	// Defaults is the entry's struct of keys.
	Defaults any
}

type builder[T any] func(Env) (T, error)

type entry[T any] struct {
	Entry
	decode func(block config.Node, shared []string) (builder[T], error)
}

// table holds the entries of one kind.
type table[T any] struct {
	noun    string
	entries map[string]entry[T]
}

func add[K, T any](t *table[T], name, doc string, defaults K, build func(K, Env) (T, error)) {
	if _, taken := t.entries[name]; taken {
		panic("registry: two entries for the " + t.noun + " " + name)
	}
	if t.entries == nil {
		t.entries = map[string]entry[T]{}
	}
	t.entries[name] = entry[T]{Entry{name, doc, defaults}, func(block config.Node, shared []string) (builder[T], error) {
		keys := defaults
		err := block.DecodeBlock(&keys, shared...)
		return func(env Env) (T, error) { return build(keys, env) }, err
	}}
}

func (t *table[T]) names() []string { return slices.Sorted(maps.Keys(t.entries)) }

func (t *table[T]) list() []Entry {
	var entries []Entry
	for _, name := range t.names() {
		entries = append(entries, t.entries[name].Entry)
	}
	return entries
}

// choice is a decoded block of the form {name: ..., keys}, or just the name.
type choice[T any] struct {
	Name  string
	At    config.Node
	noun  string
	build builder[T]
}

// Kind says what the key takes.
func (choice[T]) Kind() string { return "a name, or a block with one" }

// IsSet reports whether the block was written.
func (c choice[T]) IsSet() bool { return c.build != nil }

// Build makes the chosen thing. An error is the user's, and carries the block's place.
func (c choice[T]) Build(env Env) (T, error) {
	built, err := c.build(env)
	if err != nil && !config.IsInput(err) {
		// The place ends with the block's key, which the packages' own errors start with.
		if rest, repeats := strings.CutPrefix(err.Error(), c.noun+" "); repeats {
			err = errors.New(rest)
		}
	}
	return built, c.At.Wrap(err)
}

func (c *choice[T]) decode(t *table[T], n config.Node, shared ...string) error {
	name := n
	if n.IsBlock() {
		name = n.Key("name")
	}
	if !name.IsSet() {
		for _, key := range n.Keys() {
			if chosen, unspaced := strings.CutPrefix(key, "name:"); unspaced {
				return n.Errorf("write \"name: %s\", with a colon and a space", chosen)
			}
			if config.Suggest(key, []string{"name"}) != config.Suggest("", []string{"name"}) {
				return n.Errorf("unknown key %q; did you mean \"name\"?", key)
			}
		}
		return n.Errorf("the key \"name\" is missing; %s", config.Suggest("", t.names()))
	}
	if err := name.Decode(&c.Name); err != nil {
		return err
	}
	chosen, ok := t.entries[c.Name]
	if !ok {
		return name.Errorf("unknown %s %q; %s", t.noun, c.Name, config.Suggest(c.Name, t.names()))
	}
	var err error
	c.At, c.noun = n, t.noun
	c.build, err = chosen.decode(n, append(shared, "name"))
	return err
}
