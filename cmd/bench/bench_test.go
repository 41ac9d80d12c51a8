package main

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

func TestGradientAgreesWithTheCPeer(t *testing.T) {
	a, err := newArena(settings{seconds: 0.01})
	if err != nil {
		t.Fatal(err)
	}
	defer a.close()
	w := lorenzWorks()[0]
	dir := folder(folder(a.scratch).path(w.name))
	if err := errors.Join(os.Mkdir(string(dir), 0o755), w.inputs(a, dir, rand.New(rand.NewPCG(7, 0)))); err != nil {
		t.Fatal(err)
	}
	ours, err := w.reckon(dir)
	if err != nil {
		t.Fatal(err)
	}
	if err := ours.run(); err != nil {
		t.Fatal(err)
	}
	theirs := a.peerTurn(w, w.peers[1], 0, dir)
	if errors.Is(theirs.err, errAbsent) {
		t.Skip(theirs.err)
	}
	if d := difference(ours.answer(), theirs.answer); theirs.err != nil || !(d < w.tolerance) {
		t.Errorf("the answers differ by %v; error %v", d, theirs.err)
	}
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
		if r := newRow(w, p, ours, c.forms); !strings.Contains(r.String(), c.want) || (r.failure() != nil) != c.fails {
			t.Errorf("got %v with failure %v, want %q and failure %v", r, r.failure(), c.want, c.fails)
		}
	}
}
