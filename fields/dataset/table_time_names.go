package dataset

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
)

// timeNames are the names of a column that is the time by itself, best first.
var timeNames = []string{"date", "time", "datetime", "date_time", "date time", "timestamp", "valid_time", "t", "year", "month", "day", "hour"}

// timePart is what one column gives of the time.
type timePart int

const (
	noPart    timePart = iota
	wholePart          // a date or a number
	yearPart
	monthPart
	dayPart
	yearDayPart
	hourPart // or the time of day
	minutePart
	secondPart
)

func (p timePart) String() string {
	return [...]string{"", "date", "year", "month", "day", "day of the year", "time of day", "minute", "second"}[p]
}

// partNames are as timeStem leaves them. Those that are loose have other meanings too, so they count only next to another part.
var partNames = [...]struct {
	sure, loose []string
	least, most float64
}{
	yearPart:    {[]string{"year", "yyyy", "yy", "yr", "jahr", "annee", "année", "ano", "año", "anno"}, []string{"y"}, 0, 9999},
	monthPart:   {[]string{"month", "mnth", "mon", "mth", "mo", "monat", "mois", "mes", "mese"}, []string{"mm", "mn", "m"}, 1, 12},
	dayPart:     {[]string{"day", "dy", "dom", "dayofmonth", "tag", "jour", "dia", "día", "giorno"}, []string{"dd", "da", "d"}, 1, 31},
	yearDayPart: {[]string{"doy", "dayofyear", "yday", "yearday", "jday", "julianday", "ddd"}, []string{"jd", "julian"}, 1, 367},
	hourPart:    {[]string{"hour", "time", "hhmm", "hrmn", "hhmmss", "hourminute", "timeofday", "hh", "stunde", "heure", "hora", "uhrzeit", "zeit"}, []string{"hr", "h", "hours"}, 0, 2400},
	minutePart:  {[]string{"minute"}, []string{"mm", "mn", "min", "mi", "m", "minutes"}, 0, 59},
	secondPart:  {[]string{"second"}, []string{"ss", "sec", "s", "seconds"}, 0, 61},
}

// partNamed returns the first part that a name may stand for.
func partNamed(name string) timePart {
	stem := timeStem(name)
	for p, names := range partNames {
		if slices.Contains(names.sure, stem) || slices.Contains(names.loose, stem) {
			return timePart(p)
		}
	}
	return noPart
}

// zonePattern finds an offset, or a word that may be a zone, in a name.
var zonePattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i:utc|gmt) *[+\x{2212}-] *\d[\d:.]*|(?i:utc|gmt)|[+-]\d\d:?\d\d|[A-Za-z]+`)
})

// unknownZonePattern finds the zones that a heading may state and that have no one offset.
var unknownZonePattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific|US)/[\w/-]+|(?:\b|_)IST\b`)
})

// cutZone takes the zone out of a name such as time_UTC or "Date Time, GMT-05:00". Only capitals make a zone of EST or WEST.
func cutZone(name string) (rest, zone string) {
	for _, at := range zonePattern().FindAllStringIndex(name, 8) {
		word := name[at[0]:at[1]]
		if _, ok := calendar.Zone(word); ok && (word == strings.ToUpper(word) || len(word) >= 3 && isOneOf(word[:3], "utc", "gmt")) {
			return name[:at[0]] + name[at[1]:], word
		}
	}
	return name, ""
}

// timeStem reduces "Date/Time (UTC)" and "date_time_utc" to "datetime".
func timeStem(name string) string {
	name, _ = splitUnits(name)
	if len(name) > 3 {
		name, _ = cutZone(name)
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// speaksOfTime is true of names such as TIMESTAMP_START, MESS_DATUM and YYYYMMDD.
func speaksOfTime(name string) bool {
	name = strings.ToLower(name)
	return slices.ContainsFunc([]string{"date", "time", "stamp", "datum", "yymmdd", "ymd", "fecha"}, func(word string) bool { return strings.Contains(name, word) })
}

// orderNamed reads the order of dates from a heading such as DD/MM/YYYY.
func orderNamed(heading string) calendar.Order {
	heading = strings.NewReplacer("/", "", "-", "", ".", "").Replace(strings.ToLower(heading))
	switch {
	case strings.Contains(heading, "ddmmyy"):
		return calendar.DMY
	case strings.Contains(heading, "mmddyy"):
		return calendar.MDY
	case strings.Contains(heading, "yymmdd"):
		return calendar.YMD
	}
	return calendar.Unknown
}
