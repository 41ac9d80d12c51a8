package config

import (
	"fmt"
	"reflect"
	"slices"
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
		} else if hasCheck(key.checks, "file") && row.Kind == "text" {
			row.Kind = Path{}.Kind()
		}
		block, infix := innerBlock(key.value)
		if key.required() {
			row.Default = "required"
		} else if !block.IsValid() && !key.value.IsZero() {
			row.Default = formatDefault(key.value)
		}
		described = append(described, row)
		if block.IsValid() {
			described = append(described, describe(block, row.Path+infix+".")...)
		}
	}
	return described
}

// Values is a struct of keys as text that is the same in every process.
func Values(keys any) string { return formatDefault(reflect.ValueOf(keys)) }

func formatDefault(v reflect.Value) string {
	var items []string
	switch v.Kind() {
	case reflect.Invalid:
		return "null"
	case reflect.Pointer:
		return formatDefault(v.Elem())
	case reflect.Slice:
		for _, item := range v.Seq2() {
			items = append(items, formatDefault(item))
		}
		return "[" + strings.Join(items, ", ") + "]"
	case reflect.Map:
		for key, item := range v.Seq2() {
			items = append(items, key.String()+": "+formatDefault(item))
		}
	case reflect.Struct:
		keys, _ := structKeys(v)
		for _, key := range keys {
			items = append(items, key.name+": "+formatDefault(key.value))
		}
	default:
		return fmt.Sprint(v.Interface())
	}
	slices.Sort(items)
	return "{" + strings.Join(items, ", ") + "}"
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
