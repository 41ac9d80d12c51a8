package ensemble

import (
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
)

// jointDoubt returns the factor by which the members may understate the covariance of
// their predictions, and whether there are enough of them to estimate it at all.
func (d *departures) jointDoubt(due []filtering.Observation) (doubt float64, enough bool) {
	c, dimensions := d.cloud, len(d.innovation)
	linear := !slices.ContainsFunc(due, func(o filtering.Observation) bool { return !filtering.IsLinear(o.Group) })
	if linear {
		dimensions = min(dimensions, c.Size*(1+len(c.held)))
	}
	if c.Members <= 2*dimensions {
		return 0, false
	}
	return c.Sample.Doubt(dimensions, linear), true
}

// judge adds the joint misfit of the last global solution.
func (s *solver) judge(d *departures, due []filtering.Observation, m *filtering.Misfit) {
	if doubt, enough := d.jointDoubt(due); enough {
		// The doubt applies only to the forecast's share of the variance, which in no direction exceeds this.
		share := s.spread / (1 + s.spread)
		m.SetJoint(s.misfit, 1+(doubt-1)*share)
	}
}

// solveToJudge is judge for the methods that have no other use for a global solution.
func (s *solver) solveToJudge(d *departures, due []filtering.Observation, m *filtering.Misfit) error {
	if _, enough := d.jointDoubt(due); !enough {
		return nil
	}
	table, sharers, err := d.globalTable()
	if err != nil {
		return err
	}
	_, err = s.solve(table, &terms{}, sharers)
	s.judge(d, due, m)
	return err
}
