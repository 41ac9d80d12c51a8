// Package program says which program is running: reckon, or a user's own that is built on it.
package program

import (
	"cmp"
	"regexp"
	"runtime/debug"
	"slices"
)

const module = "github.com/reckon-da/reckon"

// Name is what the user types to start the program.
var Name = "reckon"

// Named puts the program's name into the commands that a fixed text quotes, as in "reckon run".
func Named(text string) string {
	if Name == "reckon" {
		return text
	}
	return regexp.MustCompile(`\breckon `).ReplaceAllLiteralString(text, Name+" ")
}

// Version is Reckon's version as the Go tool recorded it: a tag, or a date and commit.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range slices.Concat(info.Deps, []*debug.Module{&info.Main}) {
			if version := cmp.Or(m.Replace, m).Version; m.Path == module && version != "" && version != "(devel)" {
				return version
			}
		}
	}
	return "devel"
}
