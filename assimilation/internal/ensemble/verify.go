package ensemble

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// Verify returns the mean CRPS of the members, and how often truth has each rank among them.
func (c *Cloud) Verify(truth []float64) (crps float64, ranks []int, err error) {
	x, err := c.Store.ByVariable()
	if err != nil {
		return 0, nil, err
	}
	first, end := team.Own(c.Team, c.Width)
	first, end = min(first, c.Size), min(end, c.Size)
	x, truth = x.Columns(0, end-first), truth[first:end]
	sums := make([]float64, c.Members+2)
	if x.Cols > 0 {
		sums[c.Members+1] = SumCRPS(x, truth)
	}
	below := make([]int32, x.Cols)
	for i := range x.Rows {
		for j, v := range x.Row(i) {
			var less int32 // spelt so that it compiles without a branch
			if v < truth[j] {
				less = 1
			}
			below[j] += less
		}
	}
	for _, rank := range below {
		sums[rank]++
	}
	err = c.Team.Sum(sums)
	c.ranks = linalg.Grow(c.ranks, c.Members+1)
	for rank := range c.ranks {
		c.ranks[rank] = int(sums[rank])
	}
	return sums[c.Members+1] / float64(c.Size), c.ranks, err
}

// pairwiseMembers is the most members for which comparing every pair is faster than sorting.
const pairwiseMembers = 64

// SumCRPS returns the continuous ranked probability score of members, summed over their columns.
func SumCRPS(members linalg.Matrix, truth []float64) float64 {
	n := members.Rows
	miss, spread := 0.0, 0.0
	for i := range n {
		miss += distance(members.Row(i), truth)
	}
	if n <= pairwiseMembers {
		for i := range n {
			for k := range i {
				spread += distance(members.Row(i), members.Row(k))
			}
		}
	} else {
		var column []float64
		for j := range members.Cols {
			column = members.Column(column, j)
			slices.Sort(column)
			for i, v := range column {
				spread += float64(2*i+1-n) * (v - truth[j])
			}
		}
	}
	return miss/float64(n) - spread/float64(n*n)
}

func distance(a, b []float64) float64 { return floats.Distance(a, b, 1) }

func addToRows(m linalg.Matrix, alpha float64, v []float64) {
	for i := range m.Rows {
		floats.AddScaled(m.Row(i), alpha, v)
	}
}
