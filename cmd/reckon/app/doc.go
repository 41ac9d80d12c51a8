// Package app is the reckon command as a library. Register your own models, methods and observation operators, and
// experiment files can name them. Then call [Main] for the whole command line, or [Load] to run an experiment from Go.
//
// # Settings
//
// Each registered thing has a struct of settings, and a value of it that holds the defaults:
//
//	type settings struct {
//		N      int    `yaml:"n" check:"min=4" doc:"number of variables"`
//		Depths string `yaml:"depths" check:"required,file" doc:"a table of depths"`
//	}
//
// The yaml tag is the key, and every exported field needs one; "-" keeps a field out of files. The doc tag is for the
// list command. A field is a number, string, bool or struct of such fields, or a pointer to one, a slice of them or
// a map from strings to them. Embedded structs are inlined. The key name is taken, and for a model so is time_unit.
//
// The check tag lists, with commas, what a value in a file must satisfy:
//
//	required                                  it must be given
//	positive, nonnegative, fraction, min=N    for numbers; a fraction is from 0 to 1
//	oneof=a b c                               for strings
//	file                                      for strings: a file that exists
//
// A file is relative to the experiment, and the field gets a path that can be opened. Its contents count among the
// data that --resume compares, and simulate keeps the path valid.
//
// # Registering
//
// Register from main or init, before any call of [Main] or [Load]. The Register functions panic if the program has
// already registered the name for that kind of thing, or if the settings break the rules above. A name that is
// also built in means yours, so no later release can take it from you.
//
// A build function may be called many times, and must not change the slices and maps of its settings, which may be
// the defaults' own. Its error is reported as bad input, at the block's file and line.
package app
