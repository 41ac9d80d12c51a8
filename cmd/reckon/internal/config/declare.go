package config

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// CheckDeclaration reports what would keep a type from serving as a block of keys.
// The reserved keys are those that the block has besides.
func CheckDeclaration(t reflect.Type, reserved ...string) error {
	if t.Kind() != reflect.Struct {
		return fmt.Errorf("the settings have the type %v; use a struct with yaml tags, or struct{}{} for none", t)
	}
	return checkFields(t, &reserved, nil)
}

// checkFields adds a struct's keys to those that are taken. outer lists the structs that hold it.
func checkFields(t reflect.Type, taken *[]string, outer []reflect.Type) error {
	outer = append(slices.Clip(outer), t)
	for field := range t.Fields() {
		if err := checkField(field, taken, outer); err != nil {
			return fmt.Errorf("field %s: %w", field.Name, err)
		}
	}
	return nil
}

func checkField(field reflect.StructField, taken *[]string, outer []reflect.Type) error {
	key, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
	switch {
	case key == "" && field.Anonymous && field.Type.Kind() == reflect.Struct:
		return checkFields(field.Type, taken, outer)
	case key == "" && field.Anonymous && field.Type.Kind() == reflect.Pointer:
		return fmt.Errorf("embed %v itself, not a pointer to it", field.Type.Elem())
	case key == "-", key == "" && (!field.IsExported() || field.Type == reflect.TypeFor[Node]()):
		return nil
	case key == "":
		return fmt.Errorf(`it has no key; tag it yaml:%q, or yaml:"-" to keep it out of files`, strings.ToLower(field.Name))
	case !field.IsExported():
		return fmt.Errorf("the key %q cannot be set; start the field's name with a capital letter", key)
	case slices.Contains(*taken, key):
		return fmt.Errorf("the block already has a key %q; choose another", key)
	case strings.ContainsAny(key, ".[]= "):
		return fmt.Errorf("--set could not name the key %q; use letters, digits and underscores", key)
	}
	*taken = append(*taken, key)
	return checkValue(field.Type, field.Tag.Get("check"), outer)
}

func checkValue(t reflect.Type, checks string, outer []reflect.Type) error {
	if slices.Contains(outer, t) {
		return fmt.Errorf("%v holds itself, so its keys have no end; use a list of a simpler type", t)
	}
	switch kind, zero := t.Kind(), reflect.Zero(t); {
	case reflect.PointerTo(t).Implements(reflect.TypeFor[Decoder]()), t == reflect.TypeFor[ByField]():
		return nil
	case kind == reflect.Pointer, kind == reflect.Slice, kind == reflect.Map && t.Key().Kind() == reflect.String:
		return checkValue(t.Elem(), checks, append(slices.Clip(outer), t))
	case zero.CanInt(), zero.CanUint(), zero.CanFloat():
		return checkChecks(checks, "required", "positive", "nonnegative", "fraction", "min=N")
	case kind == reflect.String:
		return checkChecks(checks, "required", "file", "oneof=a b c")
	case kind == reflect.Bool:
		return checkChecks(checks, "required")
	case kind == reflect.Struct:
		var keys []string
		if err := checkFields(t, &keys, outer); err != nil {
			return err
		}
		if keys != nil {
			return checkChecks(checks, "required")
		}
	}
	return fmt.Errorf("a file cannot give a %v; use numbers, strings, bools and structs with yaml tags, "+
		"or pointers, slices and maps from strings to those", t)
}

// checkChecks refuses a check tag that decoding would pass over.
func checkChecks(checks string, suitable ...string) error {
	for check := range strings.SplitSeq(checks, ",") {
		form := check
		if _, err := strconv.ParseFloat(checkArgument(check, "min"), 64); err == nil {
			form = "min=N"
		} else if checkArgument(check, "oneof") != "" {
			form = "oneof=a b c"
		}
		if check != "" && !slices.Contains(suitable, form) {
			return fmt.Errorf("there is no check %q for its type; %s", check, Suggest(check, suitable))
		}
	}
	return nil
}
