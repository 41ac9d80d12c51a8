package assimilation

import "testing"

// Stored restarts hold a digest of this text, so it must not change.
func TestSettingsTextNamesOnlyWhatIsSet(t *testing.T) {
	const want = "assimilation.LETKF{Cutoff:1.5 Directions:[x] Members:7}"
	method := LETKF{Members: 7, Cutoff: 1.5, Directions: []string{"x"}}
	for _, settings := range []any{method, &method} {
		if got := settingsText(settings); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
