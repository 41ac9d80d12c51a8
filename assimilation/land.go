package assimilation

import (
	"fmt"

	"github.com/reckon-da/reckon/assimilation/internal/sea"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/operators"
)

// leaveOutLand reduces the problem to the variables at sea. Whatever goes back to the user passes through s.sea.Restore.
func (s *prepared) leaveOutLand() (err error) {
	if s.sea, err = sea.New(s.layout); err != nil {
		return err
	}
	if s.Decoder == nil {
		if s.Background, err = prob.AtSea(s.Background, s.layout); err != nil {
			return fmt.Errorf("background: %w", err)
		}
	}
	if s.ModelError, err = prob.AtSea(s.ModelError, s.layout); err != nil {
		return fmt.Errorf("model error: %w", err)
	}
	s.wholeModel, s.Dynamics = s.Dynamics, s.sea.Dynamics(s.Dynamics)
	s.Decoder, s.FirstGuess = s.sea.Decoder(s.Decoder), s.sea.FirstGuess(s.FirstGuess)
	s.layout, s.size = s.sea.Layout, s.sea.Layout.Size()
	return nil
}

// cleanAtSea validates observations of whole states, and skips those that are missing or see only land.
func (s *prepared) cleanAtSea(o operators.Observations) (clean operators.Observations, missing, onLand int, err error) {
	if clean, missing, err = o.Clean(s.sea.Whole.Size()); err != nil {
		return clean, 0, 0, err
	}
	clean, onLand, err = s.sea.Observations(clean)
	return clean, missing, onLand, err
}

// withLand returns a snapshot of whole states.
func (s *prepared) withLand(snapshot Snapshot) Snapshot {
	if !s.sea.HasLand() {
		return snapshot
	}
	whole := snapshot
	whole.Mean, whole.Std, whole.FirstGuess = s.sea.Restore(snapshot.Mean), s.sea.Restore(snapshot.Std), s.sea.Restore(snapshot.FirstGuess)
	whole.Members = nil
	for _, member := range snapshot.Members {
		whole.Members = append(whole.Members, s.sea.Restore(member))
	}
	return whole
}
