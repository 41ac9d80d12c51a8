package config

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Decoder is a type that reads itself from a value.
type Decoder interface {
	DecodeNode(Node) error
}

// Decode fills what target points to. Whatever the value omits keeps its present contents.
func (n Node) Decode(target any) error { return n.decode(reflect.ValueOf(target).Elem(), "") }

// DecodeBlock is [Node.Decode] for a block that also holds keys which the caller has read itself.
func (n Node) DecodeBlock(target any, others ...string) error {
	return n.Without(others...).decodeStruct(reflect.ValueOf(target).Elem(), others)
}

func (n Node) decode(v reflect.Value, checks string) error {
	if v.Kind() == reflect.Pointer {
		fresh := reflect.New(v.Type().Elem()) // defaults are shared, so never write through their pointers
		if !v.IsNil() {
			fresh.Elem().Set(v.Elem())
		}
		v.Set(fresh)
		return n.decode(fresh.Elem(), checks)
	}
	switch target := v.Addr().Interface().(type) {
	case *ByField:
		return target.decode(n, checks)
	case Decoder:
		return target.DecodeNode(n)
	}
	switch v.Kind() {
	case reflect.Struct:
		return n.decodeStruct(v, nil)
	case reflect.Slice:
		items := n.Items()
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
		for i, item := range items {
			if err := item.decode(v.Index(i), checks); err != nil {
				return err
			}
		}
		return nil
	case reflect.Map:
		return n.decodeMap(v, checks)
	}
	return n.decodeScalar(v, checks)
}

func (n Node) checkBlock() error {
	if n.IsSet() && !n.IsBlock() {
		return n.Errorf("expected a block of keys, as in {key: value}, but found %s", n.quoted())
	}
	seen := map[string]bool{}
	for i, key := range n.Keys() {
		if seen[key] {
			return n.keyAt(i).Errorf("the key %q appears twice; keep one", key)
		}
		seen[key] = true
	}
	return nil
}

// keyAt places an error at the line of a block's i-th key.
func (n Node) keyAt(i int) Node {
	return Node{doc: n.doc, node: n.node.Content[2*i], path: n.path}
}

func (n Node) decodeMap(v reflect.Value, checks string) error {
	if err := n.checkBlock(); err != nil {
		return err
	}
	v.Set(reflect.MakeMap(v.Type()))
	for _, key := range n.Keys() {
		item := reflect.New(v.Type().Elem()).Elem()
		if err := n.Key(key).decode(item, checks); err != nil {
			return err
		}
		v.SetMapIndex(reflect.ValueOf(key).Convert(v.Type().Key()), item)
	}
	return nil
}

func (n Node) decodeStruct(v reflect.Value, others []string) error {
	if err := n.checkBlock(); err != nil {
		return err
	}
	keys, places := structKeys(v)
	for _, place := range places {
		place.Set(reflect.ValueOf(n))
	}
	known := slices.Clone(others)
	for _, key := range keys {
		known = append(known, key.name)
	}
	for i, name := range n.Keys() {
		if slices.Contains(known, name) {
			continue
		}
		if !n.doc.optional[n.node.Content[2*i]] {
			return n.keyAt(i).Errorf("unknown key %q; %s", name, explainKey(name, known))
		}
		n.doc.Notes = append(n.doc.Notes, n.Key(name).path+" does not apply to the name that was set, and is left out")
	}
	for _, key := range keys {
		value := n.Key(key.name)
		if value.IsSet() {
			if err := value.decode(key.value, key.checks); err != nil {
				return err
			}
		} else if key.required() {
			return n.Errorf("the key %q is missing: %s", key.name, cmp.Or(key.doc, "give "+kindName(key.value.Type())))
		}
	}
	return nil
}

func explainKey(name string, known []string) string {
	if before, after, ok := strings.Cut(strings.Replace(name, "=", ":", 1), ":"); ok {
		return fmt.Sprintf("write %q, with a colon and a space", strings.TrimSpace(before)+": "+strings.TrimSpace(after))
	}
	if _, err := strconv.Atoi(name); err == nil {
		return "a comma separates keys here, so write decimals with a point"
	}
	return Suggest(name, known)
}

type structKey struct {
	name, doc, checks string
	value             reflect.Value
}

func (k structKey) required() bool { return hasCheck(k.checks, "required") }

// structKeys lists the keys of a struct, and the fields that receive the block itself.
func structKeys(v reflect.Value) (keys []structKey, places []reflect.Value) {
	for i := range v.NumField() {
		field := v.Type().Field(i)
		name, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		switch {
		case name != "" && name != "-":
			keys = append(keys, structKey{name, field.Tag.Get("doc"), field.Tag.Get("check"), v.Field(i)})
		case field.Type == reflect.TypeFor[Node]() && field.IsExported():
			places = append(places, v.Field(i))
		case field.Anonymous && field.Type.Kind() == reflect.Struct:
			inner, innerPlaces := structKeys(v.Field(i))
			keys, places = append(keys, inner...), append(places, innerPlaces...)
		}
	}
	return keys, places
}

func (n Node) quoted() string {
	if !n.IsSet() {
		return "nothing"
	}
	return fmt.Sprintf("%.60q", n.String())
}

func (n Node) decodeScalar(v reflect.Value, checks string) error {
	if !n.IsSet() || n.node.Kind != yaml.ScalarNode {
		return n.Errorf("expected %s, but found %s", kindName(v.Type()), n.quoted())
	}
	switch v.Kind() {
	case reflect.String:
		choices := strings.Fields(checkArgument(checks, "oneof"))
		if len(choices) > 0 && !slices.Contains(choices, n.String()) {
			return n.Errorf("unknown value %s; %s", n.quoted(), Suggest(n.String(), choices))
		}
		if hasCheck(checks, "file") {
			return n.decodeLocalPath(v)
		}
		v.SetString(n.String())
		return nil
	case reflect.Bool:
		word := slices.Index([]string{"false", "true", "no", "yes", "off", "on"}, strings.ToLower(n.String()))
		if word < 0 {
			return n.Errorf("expected true or false, but found %s", n.quoted())
		}
		v.SetBool(word%2 == 1)
		return nil
	}
	x, err := n.number(checks)
	switch {
	case err != nil:
		return err
	case v.CanFloat() && v.OverflowFloat(x), v.CanUint() && v.Type().Bits() < 64 && x > 0 && v.OverflowUint(uint64(x)),
		v.CanInt() && v.OverflowInt(int64(x)):
		return n.Errorf("%s is out of range for a %v", n.quoted(), v.Kind())
	case v.CanFloat():
		v.SetFloat(x)
	case v.CanUint():
		exact, err := strconv.ParseUint(n.String(), 10, 64)
		if err != nil {
			return n.Errorf("expected a whole number, zero or more, but found %s", n.quoted())
		}
		v.SetUint(exact)
	case x != math.Trunc(x) || math.Abs(x) > 1<<53:
		return n.Errorf("expected a whole number, but found %s", n.quoted())
	default:
		v.SetInt(int64(x))
	}
	return nil
}

func (n Node) number(checks string) (float64, error) {
	text := strings.TrimSpace(n.String())
	x, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		if _, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); err == nil && strings.Contains(text, ",") {
			return 0, n.Errorf("expected a number, but found %s; write decimals with a point, and no commas", n.quoted())
		}
		return 0, n.Errorf("expected a finite number, but found %s", n.quoted())
	}
	for check := range strings.SplitSeq(checks, ",") {
		switch {
		case check == "positive" && x <= 0:
			return 0, n.Errorf("must be positive, but is %s", text)
		case check == "nonnegative" && x < 0:
			return 0, n.Errorf("must not be negative, but is %s", text)
		case check == "fraction" && (x < 0 || x > 1):
			return 0, n.Errorf("must be between 0 and 1, but is %s", text)
		}
	}
	if least, err := strconv.ParseFloat(checkArgument(checks, "min"), 64); err == nil && x < least {
		return 0, n.Errorf("must be at least %g, but is %s", least, text)
	}
	return x, nil
}

func hasCheck(checks, name string) bool { return slices.Contains(strings.Split(checks, ","), name) }

func checkArgument(checks, name string) string {
	for check := range strings.SplitSeq(checks, ",") {
		if argument, ok := strings.CutPrefix(check, name+"="); ok {
			return argument
		}
	}
	return ""
}
