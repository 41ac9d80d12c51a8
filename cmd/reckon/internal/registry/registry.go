// Package registry holds what an experiment file can choose by name: models, methods, decoders and
// observation operators. Each entry is a struct of keys with their defaults and a function that builds from them.
package registry

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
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
	decode func(config.Node) (builder[T], error)
	// own marks an entry of a user's program, and hides one that took the place of a built-in.
	own, hides bool
}

// table holds the entries of one kind.
type table[T any] struct {
	noun    string
	shared  []string // the keys that a block has besides its entry's
	entries map[string]entry[T]
}

var builtinsEnded bool

// EndBuiltins marks all later entries as a user's own. Those take the place of any built-in of their name,
// so that adding a built-in never breaks a user's program.
func EndBuiltins() { builtinsEnded = true }

// add panics at a mistake, which is in the program and not in its input.
func add[K, T any](t *table[T], name, doc string, defaults K, build func(K, Env) (T, error)) {
	earlier, taken := t.entries[name]
	err := config.CheckDeclaration(reflect.TypeFor[K](), slices.Clone(t.shared)...)
	switch {
	case taken && earlier.own == builtinsEnded:
		err = errors.New("it is registered twice; give one of the two another name")
	case name == "" || strings.ContainsAny(name, " \t\n,:#[]{}"):
		err = errors.New("the name could not be written in --set or --methods; use letters, digits and hyphens")
	case build == nil:
		err = errors.New("the build function is nil; pass one")
	}
	if err != nil {
		panic(fmt.Sprintf("cannot register the %s %q: %v", t.noun, name, err))
	}
	if t.entries == nil {
		t.entries = map[string]entry[T]{}
	}
	t.entries[name] = entry[T]{Entry: Entry{name, doc, defaults}, own: builtinsEnded, hides: taken,
		decode: func(block config.Node) (builder[T], error) {
			keys := defaults
			err := block.DecodeBlock(&keys, t.shared...)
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
	own   bool
	build builder[T]
}

// Kind says what the key takes.
func (choice[T]) Kind() string { return "a name, or a block with one" }

// IsSet reports whether the block was written.
func (c choice[T]) IsSet() bool { return c.build != nil }

// Build makes the chosen thing. An error is the user's, and carries the block's place.
func (c choice[T]) Build(env Env) (T, error) {
	built, err := c.build(env)
	if err == nil && IsNil(built) {
		err = fmt.Errorf("the function registered for %q returned nil; it must return the %s, or an error", c.Name, c.noun)
	}
	if err != nil && !config.IsInput(err) {
		// The place ends with the block's key, which the packages' own errors start with.
		if rest, repeats := strings.CutPrefix(err.Error(), c.noun+" "); repeats {
			err = errors.New(rest)
		}
	}
	return built, c.At.Wrap(err)
}

// IsNil reports whether an interface is nil, or holds a nil pointer or function.
func IsNil(value any) bool {
	v := reflect.ValueOf(value)
	return !v.IsValid() || (v.Kind() == reflect.Pointer || v.Kind() == reflect.Func) && v.IsNil()
}

func (c *choice[T]) decode(t *table[T], n config.Node) error {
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
	c.At, c.noun, c.own = n, t.noun, chosen.own
	if doc := n.Document(); chosen.own {
		doc.Implied = append(doc.Implied, fmt.Sprintln(t.noun, c.Name, config.Values(chosen.Defaults)))
		if note := fmt.Sprintf("the %s %s is this program's own, not the built-in one", t.noun, c.Name); chosen.hides && !slices.Contains(doc.Notes, note) {
			doc.Notes = append(doc.Notes, note)
		}
	}
	c.build, err = chosen.decode(n)
	return err
}
