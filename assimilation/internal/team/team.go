// Package team describes the processes that share an ensemble.
package team

import "context"

// Team is a set of processes. All of them make the same calls in the same order.
type Team interface {
	Rank() int
	Size() int
	// Sum replaces values by their sum over the team, with the same bits everywhere.
	Sum(values []float64) error
	// Exchange sends consecutive parts of send, of the given lengths, to the
	// ranks in turn, and fills receive likewise with what they send back.
	Exchange(send []float64, sendCounts []int, receive []float64, receiveCounts []int) error
}

// Alone is the team of one process.
type Alone struct{}

// Rank is 0.
func (Alone) Rank() int { return 0 }

// Size is 1.
func (Alone) Size() int { return 1 }

// Sum leaves values as they are.
func (Alone) Sum([]float64) error { return nil }

// Exchange copies send to receive.
func (Alone) Exchange(send []float64, _ []int, receive []float64, _ []int) error {
	copy(receive, send)
	return nil
}

type key struct{}

// With returns a context under which ensemble methods spread over t.
func With(ctx context.Context, t Team) context.Context { return context.WithValue(ctx, key{}, t) }

// From returns the team of ctx, which is Alone by default.
func From(ctx context.Context) Team {
	if t, ok := ctx.Value(key{}).(Team); ok {
		return t
	}
	return Alone{}
}

// Share returns the part of n items that falls to rank.
func Share(t Team, rank, n int) (first, end int) {
	return n * rank / t.Size(), n * (rank + 1) / t.Size()
}

// Own returns the part of n items that falls to this process.
func Own(t Team, n int) (first, end int) { return Share(t, t.Rank(), n) }

// Counts returns each rank's share of n items, times each.
func Counts(t Team, n, each int) []int {
	counts := make([]int, t.Size())
	for rank := range counts {
		first, end := Share(t, rank, n)
		counts[rank] = (end - first) * each
	}
	return counts
}
