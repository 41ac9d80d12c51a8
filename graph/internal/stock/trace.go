//go:build !cuda

package stock

import (
	"errors"
	"fmt"
	"hash"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unsafe"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"
)

// busy guards users' functions, and the constants and stateful ops that their graphs share.
var busy sync.Mutex

// maxBuilds bounds the calls of a user's function. Two suffice unless merged nodes hid others.
const maxBuilds = 6

// Trace calls f on an input of the given shape. It returns the nodes that the
// result depends on, operands first and the result last. The inputs named in weights need no values.
//
// Gorgonia merges a new node into an old one whose hash and op look the same,
// and leaves no trace of it. Its hashes are weak: they cover only the printed
// part of a constant, the low byte of a slice's bounds, and 32 bits in all. But
// a node that was merged has the hash of one that was kept. So Trace builds the
// graph again, with merging turned off for each hash seen, until no new one appears.
func Trace(f func(*gorgonia.Node) (*gorgonia.Node, error), shape []int, weights []string) (nodes []*Node, err error) {
	busy.Lock()
	defer busy.Unlock()
	defer catch(&err)
	suspects := map[uint32]bool{}
	inputs := map[string][]float64{}
	for build := range maxBuilds {
		g := gorgonia.NewGraph()
		keepApart(g, suspects)
		x := newInput(g, "reckon argument", shape)
		gradients := countGradients(x)
		y, err := call(f, x)
		switch {
		case err != nil && build > 0:
			return nil, fmt.Errorf("%w; the function is called several times, so build every node in x.Graph(), "+
				"and large constants with NewConstant(value, In(x.Graph()))", err)
		case err != nil:
			return nil, err
		case *gradients > 1:
			return nil, errors.New("the function calls Grad or Backpropagate more than once, and Gorgonia gets every call after the first wrong; " +
				"ask for all gradients in one call, and take higher derivatives with graph.Grad")
		}
		if err := checkRepeatable(g, inputs, weights); err != nil {
			return nil, err
		}
		known := len(suspects)
		for _, n := range g.AllNodes() {
			if mayHideAnother(n) {
				suspects[n.Hashcode()] = true
			}
		}
		if len(suspects) == known {
			return read(x, y, weights)
		}
	}
	return nil, errors.New("the function builds a different graph on each call; make its constants once, outside it")
}

// checkRepeatable compares the values of g's inputs with those of earlier builds, and records them.
func checkRepeatable(g *gorgonia.ExprGraph, seen map[string][]float64, weights []string) error {
	for _, n := range g.AllNodes() {
		if n.Op() != nil || n.Value() == nil || nameOf(n) == "" || slices.Contains(weights, nameOf(n)) {
			continue
		}
		values, _ := floats(n.Value()) // read reports the error
		key := fmt.Sprint(nameOf(n), n.Shape())
		if before, ok := seen[key]; ok && !sameBits(before, values) {
			return fmt.Errorf("input %q changes between calls of the function; draw its values once, outside it, or give it as a weight to FromGorgoniaWithWeights", nameOf(n))
		}
		seen[key] = values
	}
	return nil
}

func sameBits(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) })
}

func call(f func(*gorgonia.Node) (*gorgonia.Node, error), x *gorgonia.Node) (y *gorgonia.Node, err error) {
	defer catch(&err)
	if y, err = f(x); err == nil && y == nil {
		err = errors.New("the function returned a nil node")
	}
	return y, err
}

// catch turns a panic, such as that of gorgonia.Must, into an error.
func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case error:
		*err = r
	default:
		*err = fmt.Errorf("%v", r)
	}
}

func newInput(g *gorgonia.ExprGraph, name string, shape []int) *gorgonia.Node {
	if len(shape) == 0 {
		return gorgonia.NewScalar(g, tensor.Float64, gorgonia.WithName(name))
	}
	return gorgonia.NewTensor(g, tensor.Float64, len(shape), gorgonia.WithShape(shape...), gorgonia.WithName(name))
}

// mayHideAnother reports whether a different node could have been merged into n.
// Inputs merge only by name, and a constant that is named by all of its value only with its equal.
func mayHideAnother(n *gorgonia.Node) bool {
	switch kind := kindOf(n.Op()); {
	case n.Op() == nil, kind == "hook":
		return false
	case kind == "constantScalar" || kind == "constantTensor":
		printed := fmt.Sprintf("%v", n.Value())
		return nameOf(n) != printed || !showsAll(printed, n.Value())
	}
	return true
}

// showsAll reports whether the printed form of a value gives each of its elements exactly.
func showsAll(printed string, v gorgonia.Value) bool {
	words := strings.FieldsFunc(printed, func(r rune) bool { return !strings.ContainsRune("0123456789+-.e", r) })
	if len(words) != max(v.Shape().TotalSize(), 1) {
		return false
	}
	elements, _ := floats(v)
	return slices.EqualFunc(words, elements, func(word string, x float64) bool {
		shown, err := strconv.ParseFloat(word, 64)
		return err == nil && shown == x
	})
}

// hook is an op that never runs. It tells when Gorgonia compares or differentiates its node.
type hook struct {
	gorgonia.SDOp
	compared, differentiated func()
}

func (h *hook) String() string        { return "hook" }
func (h *hook) WriteHash(w hash.Hash) { _, _ = w.Write([]byte(h.String())) }

func (h *hook) Hashcode() uint32 {
	if h.compared != nil {
		h.compared()
	}
	return 0
}

func (h *hook) DiffWRT(inputs int) []bool {
	h.differentiated()
	return make([]bool, inputs)
}

// keepApart stops g from merging nodes that have one of the hashes.
//
// Once a hash has collided, Gorgonia compares a new node with each of a list of
// older ones. Here that list starts with a hook, which clears the rest of it.
func keepApart(g *gorgonia.ExprGraph, hashes map[uint32]bool) {
	byHash, collided := *field[map[uint32]*gorgonia.Node](g, "byHash"), *field[map[uint32]gorgonia.Nodes](g, "evac")
	unlikeAnyOp := new(gorgonia.Node)
	for h := range hashes {
		forget := &hook{compared: func() {
			list := collided[h]
			for i := 1; i < len(list); i++ {
				list[i] = unlikeAnyOp
			}
			collided[h] = list[:1]
		}}
		first := new(gorgonia.Node)
		gorgonia.WithOp(forget)(first)
		byHash[h], collided[h] = nil, gorgonia.Nodes{first}
	}
}

// countGradients counts the calls of Backpropagate on x's graph, each of which asks every op once what it depends on.
func countGradients(x *gorgonia.Node) *int {
	calls := new(int)
	gorgonia.NewUniqueNode(gorgonia.WithOp(&hook{differentiated: func() { *calls++ }}), gorgonia.WithType(tensor.Float64),
		gorgonia.WithChildren(gorgonia.Nodes{x}), gorgonia.In(x.Graph()))
	return calls
}

// field gives access to an unexported field of the struct that owner points to.
func field[T any](owner any, name string) *T {
	f := reflect.ValueOf(owner).Elem().FieldByName(name)
	if !f.IsValid() || f.Type() != reflect.TypeFor[T]() {
		panic(fmt.Errorf("this version of Gorgonia has no field %s in %T; use v0.9.18", name, owner))
	}
	return (*T)(unsafe.Pointer(f.UnsafeAddr()))
}

// nameOf returns the name that n was given. Node.Name makes one up if there is none.
func nameOf(n *gorgonia.Node) string { return *field[string](n, "name") }
