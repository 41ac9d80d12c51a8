package experiment

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

const number = `(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)`

// modelTimes matches the way in which every package names model times in a message. It also matches
// quoted text, which is the user's, so as to pass over it.
var modelTimes = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\b(?:times? |(needed at ))` + number + `(?: to ` + number + `)?($|[,:;) ])`)

// When writes a model time as people do, which is as a date if the run has dates.
func (s *Setup) When(time float64) string {
	if s.Clock.Epoch == "" {
		return strconv.FormatFloat(time, 'g', 13, 64)
	}
	// A time that was printed may fall just short of its second, and what is finer than a millisecond is rounding.
	date, fraction, _ := strings.Cut(s.Clock.Date(time+2e-12*math.Abs(time)), ".")
	if fraction = strings.TrimRight(fraction[:min(len(fraction), 3)], "0"); fraction != "" {
		return date + "." + fraction
	}
	return strings.TrimSuffix(date, " 00:00:00")
}

// Dated puts dates in place of the model times in a message, if the run has dates.
func (s *Setup) Dated(message string) string {
	if s.Clock.Epoch == "" {
		return message
	}
	return modelTimes.ReplaceAllStringFunc(message, func(phrase string) string {
		parts := modelTimes.FindStringSubmatch(phrase)
		if parts[2] == "" {
			return phrase
		}
		var dates []string
		for _, text := range parts[2:4] {
			if time, err := strconv.ParseFloat(text, 64); err == nil {
				dates = append(dates, s.When(time))
			}
		}
		return parts[1] + strings.Join(dates, " to ") + parts[4]
	})
}

// DatedError is [Setup.Dated] for an error, which may be nil.
func (s *Setup) DatedError(err error) error {
	if err == nil {
		return nil
	}
	return retold{s.Dated(err.Error()), err}
}

type retold struct {
	message string
	cause   error
}

func (e retold) Error() string { return e.message }
func (e retold) Unwrap() error { return e.cause }
