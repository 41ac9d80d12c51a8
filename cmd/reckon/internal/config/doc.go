// Package config reads YAML files strictly into structs. Every error gives the file, the line and
// the key, and an unknown key gets the nearest known one.
//
// A struct field is a key when it has a yaml tag. Its doc tag describes it in one line, and its
// check tag lists any of required, positive, nonnegative, fraction, min=N, oneof=a b c and file.
// Embedded structs are inlined. A field of type [Node] without a yaml tag receives the block itself,
// so that later checks can point at a line too.
package config
