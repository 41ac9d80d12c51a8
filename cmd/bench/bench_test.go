package main

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestGradientAgreesWithTheCPeer(t *testing.T) {
	a, err := newArena(settings{seconds: 0.01})
	require.NoError(t, err)
	defer a.close()
	w := lorenzWorks()[0]
	dir := folder(folder(a.scratch).path(w.name))
	require.NoError(t, errors.Join(os.Mkdir(string(dir), 0o755), w.inputs(a, dir, rand.New(rand.NewPCG(7, 0)))))
	ours, err := w.reckon(dir)
	require.NoError(t, err)
	require.NoError(t, ours.run())
	theirs := a.peerTurn(w, w.peers[1], 0, dir)
	if errors.Is(theirs.err, errAbsent) {
		t.Skip(theirs.err)
	}
	require.NoError(t, theirs.err)
	assert.Less(t, difference(ours.answer(), theirs.answer), w.tolerance)
}

func TestRowsTellLossesDisagreementsAndAbsences(t *testing.T) {
	w, p := work{name: "w", tolerance: 1e-6}, peer{name: "P", target: 2}
	took := func(seconds, answer float64, form string) score {
		return score{timing: timing{Seconds: []float64{seconds}}, answer: []float64{answer}, form: form}
	}
	ours := took(1, 5, "")
	_, _, absent := execute("no-such-python")
	for _, c := range []struct {
		forms []score
		want  string
		fails bool
	}{
		{[]score{took(9, 5, "slow"), took(1.5, 5, "fast")}, "P (fast) | 1 s | 1.5 s | 1.5 | 2, **missed**", false},
		{[]score{took(3, 5, ""), took(4, 5.1, "")}, "2, met", true},
		{[]score{took(3, math.NaN(), "")}, "NaN", true},
		{[]score{{err: absent}}, "not run: there is no no-such-python", false},
	} {
		r := newRow(w, p, ours, c.forms)
		assert.Contains(t, r.String(), c.want)
		assert.Equal(t, c.fails, r.failure() != nil, "%v: %v", r, r.failure())
	}
}
