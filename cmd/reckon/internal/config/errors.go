package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// Input marks err as a mistake in what the user supplied. It returns nil for nil.
func Input(err error) error {
	if err == nil || IsInput(err) {
		return err
	}
	return inputError{err}
}

// Inputf formats an error and marks it with [Input].
func Inputf(format string, args ...any) error { return Input(fmt.Errorf(format, args...)) }

// IsInput reports whether err was marked by [Input].
func IsInput(err error) bool { return errors.As(err, new(inputError)) }

// Suggest returns the end of a sentence about a word that is not among known: the nearest known
// word when one is close, and otherwise all of them.
func Suggest(word string, known []string) string {
	plain := func(s string) string { return strings.ReplaceAll(strings.ToLower(s), "-", "_") }
	best, least := "", max(2, len(word)/3)+1
	for _, candidate := range known {
		a, b := plain(word), plain(candidate)
		distance := levenshtein.ComputeDistance(a, b)
		if min(len(a), len(b)) > 2 && (strings.Contains(a, b) || strings.Contains(b, a)) {
			distance = min(distance, 2)
		}
		if distance == 2 && slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b)))) {
			distance = 1 // two letters swapped
		}
		if distance < least && distance < max(len(a), len(b)) {
			best, least = candidate, distance
		}
	}
	switch {
	case best != "":
		return fmt.Sprintf("did you mean %q?", best)
	case len(known) == 0:
		return "there are none to choose from"
	}
	return "choose from " + strings.Join(slices.Sorted(slices.Values(known)), ", ")
}
