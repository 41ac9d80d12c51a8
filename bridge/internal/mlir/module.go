package mlir

import (
	"fmt"
	"strings"
)

// Limits on what Parse accepts.
const (
	MaxBytes    = 256 << 20 // of text
	MaxNesting  = 64        // of regions, attributes and types
	MaxElements = 1 << 26   // of one tensor
	MaxRank     = 16
	maxResults  = 1 << 14 // of one op
)

// Error is a fault at a line of the text. Line 0 stands for the whole text.
type Error struct {
	Line    int
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

// ErrTooLarge is the fault of a text longer than MaxBytes.
var ErrTooLarge = &Error{0, fmt.Sprintf("the file exceeds the limit of %d MiB: pass large arrays as arguments, not as constants", MaxBytes>>20)}

// Module is a set of functions.
type Module struct {
	Functions []*Function
	byName    map[string]*Function
}

// Function returns the function of that name, or nil.
func (m *Module) Function(name string) *Function { return m.byName[name] }

// Function is a func.func. Its Body is nil if it is only declared.
type Function struct {
	Name        string
	Line        int
	Public      bool
	Body        *Region
	Results     []Type
	ResultNames []string // JAX's paths, such as result['u']; "" where absent
}

// Region is a single block of ops. Its last op is the return.
type Region struct {
	Arguments []*Value
	Ops       []*Op
}

// Returned lists the values that the region yields.
func (r *Region) Returned() []*Value { return r.Ops[len(r.Ops)-1].Operands }

// Walk visits every op of the region, nested ones included, in text order.
func (r *Region) Walk(visit func(*Op)) {
	for _, op := range r.Ops {
		visit(op)
		for _, inner := range op.Regions {
			inner.Walk(visit)
		}
	}
}

// Value is an SSA value, identified by its address.
type Value struct {
	Type Type
	Name string // of a function's argument: its location or jax.arg_info
}

// Op is one operation. Attributes carry their generic names in both forms, and
// the members of a dimension_numbers attribute are among them.
type Op struct {
	Name       string
	Line       int
	Operands   []*Value
	Results    []*Value
	Attributes map[string]Attribute
	Regions    []*Region
}

// IsReturn reports whether the op ends a region.
func (op *Op) IsReturn() bool { return op.Name == "return" || strings.HasSuffix(op.Name, ".return") }

// Attribute is a compile-time value. The fields that do not apply are zero.
type Attribute struct {
	Text     string               // a number, a string, a symbol or an enumerator
	List     []Attribute          // [...] or array<...>
	Members  map[string]Attribute // {...} or #dialect.name<key = value, ...>
	Dense    *Dense
	Results  []Type // of a function type
	Unparsed string // why a constant has no value
}
