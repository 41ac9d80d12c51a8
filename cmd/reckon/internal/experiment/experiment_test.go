package experiment

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/assimilation"
	_ "github.com/reckon-da/reckon/cmd/reckon/internal/catalog"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/fields/dataset"
)

// The readers' messages name their options as keys, so each must be one.
func TestEveryReaderOptionIsAKey(t *testing.T) {
	keys := config.Describe(Source{})
	for option := range reflect.TypeFor[dataset.Options]().Fields() {
		name, _, _ := strings.Cut(option.Tag.Get("yaml"), ",")
		if name != "-" && option.IsExported() {
			assert.True(t, slices.ContainsFunc(keys, func(key config.Key) bool { return key.Path == name }), "no key for %s", name)
		}
	}
}

func TestATruthThatIsNotKeptIsSimulatedAgain(t *testing.T) {
	doc, err := config.Parse("twin", []byte("model: lorenz63\ntwin: {steps: 30, irregular: true, model_error: {sigma: 0.1}}"), nil)
	require.NoError(t, err)
	file, err := Decode(doc)
	require.NoError(t, err)
	var first [][]float64
	setup, err := file.Simulate(t.Context(), func(assimilation.Progress) {}, func(_ *Setup, _ int, state []float64) error {
		first = append(first, slices.Clone(state))
		return nil
	})
	require.NoError(t, err)
	setup.Truth.cache = nil
	cursors := []*Cursor{setup.Truth.Cursor(t.Context()), setup.Truth.Cursor(t.Context())}
	for i, frame := range []int{5, 0, 5, 40, 6, len(first) - 1, 2, 3} {
		state, err := cursors[i%2].At(setup.Truth.Times[frame])
		require.NoError(t, err, "frame %d", frame)
		assert.Equal(t, first[frame], state, "frame %d", frame)
	}
	state, err := cursors[0].At(99)
	assert.NoError(t, err, "past the end")
	assert.Nil(t, state, "past the end")
	for _, cursor := range cursors {
		cursor.Close()
	}
}
