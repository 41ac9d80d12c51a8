// Package fingerprint tells whether two processes hold equal values.
package fingerprint

import (
	"fmt"
	"hash/fnv"
	"io"
	"reflect"
	"runtime"
	"slices"
	"strings"
)

// Of hashes the type and contents of a value, unexported fields included, and never an address.
// A function counts by its name alone. Channels and the types of package sync hold no settings, and are left out.
func Of(value any) uint64 { return hash(nil, reflect.ValueOf(value)) }

// reference identifies a pointer, map or slice that is being followed.
type reference struct {
	address uintptr
	typ     reflect.Type
}

func hash(path []reference, values ...reflect.Value) uint64 {
	h := fnv.New64a()
	for _, v := range values {
		write(h, v, path)
	}
	return h.Sum64()
}

func write(w io.Writer, v reflect.Value, path []reference) {
	put := func(parts ...any) { _, _ = fmt.Fprintln(w, parts...) }
	if !v.IsValid() {
		put("nil")
		return
	}
	if kind := v.Kind(); kind == reflect.Pointer || kind == reflect.Map || kind == reflect.Slice {
		here := reference{v.Pointer(), v.Type()}
		if slices.Contains(path, here) {
			put("cycle")
			return
		}
		path = append(path, here)
	}
	if v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface {
		write(w, v.Elem(), path)
		return
	}
	put(v.Type().PkgPath(), v.Type())
	if pkg := v.Type().PkgPath(); pkg == "sync" || strings.HasPrefix(pkg, "sync/") {
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for field, value := range v.Fields() {
			put(field.Name)
			write(w, value, path)
		}
	case reflect.Slice, reflect.Array:
		put(v.Len())
		for i := range v.Len() {
			write(w, v.Index(i), path)
		}
	case reflect.Map:
		var sum uint64 // of the entries, in any order
		for key, value := range v.Seq2() {
			sum += hash(path, key, value)
		}
		put(sum)
	case reflect.Func:
		put(runtime.FuncForPC(v.Pointer()).Name())
	case reflect.Chan, reflect.Uintptr, reflect.UnsafePointer:
	default:
		_, _ = fmt.Fprintf(w, "%#v\n", v) // past any String method, which might round
	}
}
