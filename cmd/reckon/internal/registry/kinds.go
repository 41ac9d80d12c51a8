package registry

import (
	"slices"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

var (
	models    = table[simulators.Dynamics]{noun: "model", shared: []string{"name", "time_unit"}}
	methods   = table[assimilation.Method]{noun: "method", shared: []string{"name"}}
	decoders  = table[func(*assimilation.Problem) error]{noun: "decoder", shared: []string{"name"}}
	observers = table[operators.Operator]{noun: "operator", shared: []string{"name"}}
	documents []Entry
)

// Model registers a model.
func Model[K any](name, doc string, defaults K, build func(K, Env) (simulators.Dynamics, error)) {
	add(&models, name, doc, defaults, build)
}

// Method registers an assimilation method.
func Method[K any](name, doc string, defaults K, build func(K, Env) (assimilation.Method, error)) {
	add(&methods, name, doc, defaults, build)
}

// Decoder registers a decoder, which attaches itself to a problem that is otherwise complete.
func Decoder[K any](name, doc string, defaults K, attach func(K, Env, *assimilation.Problem) error) {
	add(&decoders, name, doc, defaults, func(keys K, env Env) (func(*assimilation.Problem) error, error) {
		return func(p *assimilation.Problem) error { return attach(keys, env, p) }, nil
	})
}

// Operator registers an observation operator.
func Operator[K any](name, doc string, defaults K, build func(K, Env) (operators.Operator, error)) {
	add(&observers, name, doc, defaults, build)
}

// Document adds the keys of another kind of YAML file to the key reference.
func Document(name string, defaults any) {
	documents = append(documents, Entry{Name: name, Defaults: defaults})
}

// Models lists the registered models by name.
func Models() []Entry { return models.list() }

// Methods lists the registered methods by name.
func Methods() []Entry { return methods.list() }

// Decoders lists the registered decoders by name.
func Decoders() []Entry { return decoders.list() }

// Operators lists the registered observation operators by name.
func Operators() []Entry { return observers.list() }

// Documents lists what [Document] was given.
func Documents() []Entry { return slices.Clone(documents) }

// ModelChoice is a block that chooses a model.
type ModelChoice struct {
	choice[simulators.Dynamics]
	// TimeUnit is the unit that dates are converted to; empty when the block gives none.
	TimeUnit string
}

// DecodeNode reads the block.
func (c *ModelChoice) DecodeNode(n config.Node) error {
	if err := c.decode(&models, n); err != nil {
		return err
	}
	units := []string{"seconds", "minutes", "hours", "days", "weeks", "months", "years"}
	unit := n.Key("time_unit")
	if c.TimeUnit = unit.String(); unit.IsSet() && !slices.Contains(units, c.TimeUnit) {
		return unit.Errorf("unknown unit %q; %s", c.TimeUnit, config.Suggest(c.TimeUnit, units))
	}
	return nil
}

// Build makes the model, and validates a user's. The built-in ones do that themselves.
func (c ModelChoice) Build(env Env) (simulators.Dynamics, error) {
	model, err := c.choice.Build(env)
	if err != nil || !c.own {
		return model, err
	}
	return model, c.At.Wrap(simulators.Validate(model))
}

// MethodChoice is a block that chooses a method.
type MethodChoice struct{ choice[assimilation.Method] }

// DecodeNode reads the block.
func (c *MethodChoice) DecodeNode(n config.Node) error { return c.decode(&methods, n) }

// DecoderChoice is a block that chooses a decoder.
type DecoderChoice struct {
	choice[func(*assimilation.Problem) error]
}

// DecodeNode reads the block.
func (c *DecoderChoice) DecodeNode(n config.Node) error { return c.decode(&decoders, n) }

// OperatorChoice is a block that chooses an observation operator.
type OperatorChoice struct{ choice[operators.Operator] }

// DecodeNode reads the block.
func (c *OperatorChoice) DecodeNode(n config.Node) error { return c.decode(&observers, n) }
