package ensemble

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/graph"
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
		if sums[c.Members+1], err = c.pairs.sumCRPS(x, truth); err != nil {
			return 0, nil, err
		}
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

// SumCRPS returns the continuous ranked probability score of members, summed over their columns.
func SumCRPS(members linalg.Matrix, truth []float64) float64 {
	n, sum := float64(members.Rows), 0.0
	var column []float64
	for j := range members.Cols {
		column = members.Column(column, j)
		slices.Sort(column)
		for i, v := range column {
			sum += math.Abs(v-truth[j])/n - (float64(2*i+1)-n)*(v-truth[j])/(n*n)
		}
	}
	return sum
}

// pairwise finds the CRPS from every pair of members. Up to a few hundred of them, vector code does that faster than a sort.
type pairwise struct {
	runner         filtering.Runner
	kernel         *filtering.Kernel
	errors, scores linalg.Matrix
}

const (
	pairwiseMembers = 256
	pairwiseColumns = 256
)

func (p *pairwise) sumCRPS(members linalg.Matrix, truth []float64) (float64, error) {
	n, batch := members.Rows, min(members.Cols, pairwiseColumns)
	if n > pairwiseMembers {
		return SumCRPS(members, truth), nil
	}
	if p.kernel == nil {
		e := graph.Input("errors", n)
		spread := e.Reshape(n, 1).Sub(e).Abs().Mean(0)
		p.kernel = &filtering.Kernel{Own: []graph.Value{e}, Output: e.Abs().Sub(spread.MulConst(0.5)).Mean()}
	}
	errors, scores, sum := p.errors.Resize(batch, n), p.scores.Resize(batch, 1), 0.0
	for first := 0; first < members.Cols; first += batch {
		count := min(batch, members.Cols-first)
		for i := range n {
			for j, v := range members.Row(i)[first : first+count] {
				errors.Data[j*n+i] = v - truth[first+j]
			}
		}
		if err := p.runner.Run(p.kernel, batch, scores.Data, errors.Data); err != nil {
			return 0, err
		}
		sum += floats.Sum(scores.Data[:count])
	}
	return sum, nil
}

func addToRows(m linalg.Matrix, alpha float64, v []float64) {
	for i := range m.Rows {
		floats.AddScaled(m.Row(i), alpha, v)
	}
}
