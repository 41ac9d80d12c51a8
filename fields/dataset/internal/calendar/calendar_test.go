package calendar

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestProlepticAgreesWithPackageTime(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	scale, _, err := ParseScale("seconds since 1970-1-1", Proleptic)
	require.NoError(t, err)
	for range 5000 {
		seconds := rng.Int64N(2e11) - 6e10
		instant, _ := scale.Instant(float64(seconds))
		require.Equal(t, time.Unix(seconds, 0).UTC().Format(time.DateTime), Proleptic.Format(instant), "%d s", seconds)
	}
}

func TestUnitsAndCalendars(t *testing.T) {
	for _, c := range []struct {
		calendar Calendar
		units    string
		time     float64
		want     string
	}{
		{NoLeap, "days since 2000-01-01", 365, "2001-01-01 00:00:00"},
		{Standard, "days since 2000-01-01", 365, "2000-12-31 00:00:00"},
		{Standard, "days since 1582-10-04", 1, "1582-10-15 00:00:00"},
		{Standard, "hours since 1-1-1 00:00:0.0", 17067072, "1948-01-01 00:00:00"}, // the start of the NCEP reanalysis
		{Julian, "days since 1900-02-28", 1, "1900-02-29 00:00:00"},
		{AllLeap, "days since 2001-02-28", 1, "2001-02-29 00:00:00"},
		{Day360, "days since 2000-01-01", -0.5, "1999-12-30 12:00:00"},
		{Standard, "Seconds since 1992-10-8 15:15:42.5 -6:00", 0, "1992-10-08 21:15:42.5"},
		{Standard, "hour since 14-JAN-1980 14:00:00", 10, "1980-01-15 00:00:00"},
		{Standard, "days after 2000-01-01 00:00:00", 1, "2000-01-02 00:00:00"},
		{Standard, "hrs  from 2000-01-01T06:00 EST", 1, "2000-01-01 12:00:00"},
		{Standard, "s@20000101", 60, "2000-01-01 00:01:00"},
		{Standard, "months since 2020-01-31", 1, "2020-02-29 00:00:00"},
	} {
		scale, _, err := ParseScale(c.units, c.calendar)
		require.NoError(t, err, c.units)
		instant, _ := scale.Instant(c.time)
		assert.Equal(t, c.want, c.calendar.Format(instant), "%g %s (%s)", c.time, c.units, c.calendar)
	}
	_, err := Standard.Instant(Date{Year: 1582, Month: 10, Day: 10})
	assert.Error(t, err, "a day that the Gregorian reform dropped")
}

func TestTimeInvertsInstant(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for c := Standard; c <= Day360; c++ {
		for _, unit := range []string{"hours", "months", "years"} {
			scale, _, _ := ParseScale(unit+" since 1700-03-30 06:00", c)
			for range 300 {
				want := 1000 * rng.NormFloat64()
				instant, _ := scale.Instant(want)
				require.InDelta(t, want, scale.Time(instant), 1e-8, "%s in %s", unit, c)
			}
		}
	}
}

func TestProseIsNoEpoch(t *testing.T) {
	assert.True(t, HasEpoch("Days after 2000-1-1"))
	assert.False(t, HasEpoch("days after sowing"))
}

func TestWhatIsNotADate(t *testing.T) {
	for _, text := range []string{"", "12", "2020.5", "1e-3", "total", "12:30", "2020-01-01 25:00", "2020-01-01 noon", "May", "1,5"} {
		_, ok := Parse(text)
		assert.False(t, ok, "%q is taken for a date", text)
	}
}

func FuzzDatesAndZones(f *testing.F) {
	for _, seed := range []string{"20200131235959", "31 Jan 2020 6:30 pm EST", "GMT-05:30", "days after 2000-1-1"} {
		f.Add(seed, 202001311230.0)
	}
	f.Fuzz(func(t *testing.T, text string, x float64) {
		if w, ok := Parse(text); ok {
			_, _ = Standard.Instant(w.Date(DMY))
		}
		if offset, ok := Zone(text); ok {
			assert.InDelta(t, 0, offset, 15*3600)
		}
		if w, ok := Compact(x); ok {
			assert.True(t, w.Possible())
		}
		_, dated, _ := ParseScale(text, Standard)
		assert.Equal(t, dated, HasEpoch(text))
	})
}
