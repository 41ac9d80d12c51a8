package windows

import (
	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/search"
	"github.com/reckon-da/reckon/graph/optim"
)

// saved is the part of a restart that is not arrays. Gob matches its fields by name.
type saved struct {
	Window int
	Search search.State
	Fits   windowFits
	// Later is search.LaterArrays when the restart was saved.
	Later int
	// The optimizer's state.
	Iterations, Evaluations int
	Cost                    float64
}

// save stores the run with the optimizer's state, which is empty between windows.
func (r *Run) save(s *optim.State) error {
	meta := saved{r.index, r.search, r.fits, search.LaterArrays, s.Iterations, s.Evaluations, s.Cost}
	return r.SaveRestart(meta, append([][]float64{r.handed, r.parameters, r.freeRun}, r.search.Arrays(s)...)...)
}

func (r *Run) resume() error {
	var meta saved
	arrays, resumed, err := r.LoadRestart(&meta)
	if !resumed {
		return err
	}
	optimizer := optim.State{Iterations: meta.Iterations, Evaluations: meta.Evaluations, Cost: meta.Cost}
	if len(arrays) < 3 || meta.Window >= len(r.spans) || !meta.Search.Restore(optimizer, arrays[3:], meta.Later) {
		return fault.ErrOtherRestart
	}
	r.index, r.search, r.fits = meta.Window, meta.Search, meta.Fits
	r.handed, r.parameters, r.freeRun = arrays[0], arrays[1], arrays[2]
	return nil
}
