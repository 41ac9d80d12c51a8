package experiment

import (
	"cmp"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/operators"
)

// Records lists the values of groups by time and index, as files and the report take them.
// An index counts the outputs of the group's operator, if it has one.
func Records(groups []operators.Group, clock dataset.Clock) *dataset.Records {
	type record struct {
		index        int
		value, sigma float64
	}
	groups = slices.Clone(groups)
	slices.SortStableFunc(groups, func(a, b operators.Group) int { return cmp.Compare(a.Time, b.Time) })
	records := &dataset.Records{Clock: clock, Starts: []int{0}}
	var pending []record
	for i := range groups {
		group := &groups[i]
		for k, value := range group.Values {
			if !math.IsNaN(value) {
				pending = append(pending, record{group.Output(k), value, group.SigmaAt(k)})
			}
		}
		if i+1 < len(groups) && groups[i+1].Time == group.Time {
			continue
		}
		slices.SortStableFunc(pending, func(a, b record) int { return a.index - b.index })
		for _, r := range pending {
			records.Indices, records.Values = append(records.Indices, r.index), append(records.Values, r.value)
			records.Sigmas = append(records.Sigmas, r.sigma)
		}
		records.Times, records.Starts = append(records.Times, group.Time), append(records.Starts, len(records.Values))
		pending = pending[:0]
	}
	return records
}
