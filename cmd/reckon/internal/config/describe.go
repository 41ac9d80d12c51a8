package config

import (
	"fmt"
	"reflect"
	"strings"
)

// Key describes one key for the reference.
type Key struct {
	Path, Kind, Default, Doc string
}

// kinded is a [Decoder] that can say what it reads.
type kinded interface{ Kind() string }

// Describe lists the keys of a struct that holds their defaults. A nested block is followed by its own keys.
func Describe(defaults any) []Key {
	v := reflect.New(reflect.TypeOf(defaults)).Elem()
	v.Set(reflect.ValueOf(defaults))
	return describe(v, "")
}

func describe(v reflect.Value, prefix string) []Key {
	var described []Key
	keys, _ := structKeys(v)
	for _, key := range keys {
		row := Key{Path: prefix + key.name, Kind: kindName(key.value.Type()), Doc: key.doc}
		if choices := checkArgument(key.checks, "oneof"); choices != "" {
			row.Kind = strings.ReplaceAll(choices, " ", ", ")
		}
		block, infix := innerBlock(key.value)
		if key.required() {
			row.Default = "required"
		} else if !block.IsValid() && !key.value.IsZero() {
			row.Default = formatDefault(reflect.Indirect(key.value))
		}
		described = append(described, row)
		if block.IsValid() {
			described = append(described, describe(block, row.Path+infix+".")...)
		}
	}
	return described
}

func formatDefault(v reflect.Value) string {
	if v.Kind() != reflect.Slice {
		return fmt.Sprint(v.Interface())
	}
	items := make([]string, v.Len())
	for i := range items {
		items[i] = formatDefault(v.Index(i))
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// innerBlock finds the struct of keys behind any pointers, lists and maps.
func innerBlock(v reflect.Value) (block reflect.Value, infix string) {
	for {
		if _, ok := reflect.New(v.Type()).Interface().(kinded); ok {
			return reflect.Value{}, ""
		}
		switch kind := v.Kind(); {
		case kind == reflect.Struct:
			return v, infix
		case kind == reflect.Pointer && !v.IsNil():
			v = v.Elem()
		case kind == reflect.Map:
			infix += ".NAME"
			fallthrough
		case kind == reflect.Pointer, kind == reflect.Slice:
			v = reflect.New(v.Type().Elem()).Elem()
		default:
			return reflect.Value{}, ""
		}
	}
}

func kindName(t reflect.Type) string {
	if custom, ok := reflect.New(t).Interface().(kinded); ok {
		return custom.Kind()
	}
	switch t.Kind() {
	case reflect.Pointer:
		return kindName(t.Elem())
	case reflect.Bool:
		return "true or false"
	case reflect.String:
		return "text"
	case reflect.Float32, reflect.Float64:
		return "a number"
	case reflect.Struct:
		return "a block"
	case reflect.Map:
		return "a map"
	case reflect.Slice:
		if t.Elem().Kind() == reflect.Slice {
			return "a list of rows"
		}
		return "a list"
	}
	return "a whole number"
}

// Kind says what the key takes.
func (Node) Kind() string { return "any value" }
