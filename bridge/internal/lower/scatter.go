package lower

import (
	"slices"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// scatter drops a window that lies partly outside the operand, as XLA does. Of
// several updates to one place, the later is applied later.
func (l *lowerer) scatter(op *mlir.Op, in []tensor) []tensor {
	n := len(in) / 2
	require(n > 0 && len(in) == 2*n+1, "it takes operands, indices and as many updates")
	requireRegions(op, 1)
	operands, updates := in[:n], in[n+1:]
	if operands[0].empty() || updates[0].empty() {
		return operands
	}
	names := dimensionNames{"update_window_dims", "inserted_window_dims", "input_batching_dims", "scatter_indices_batching_dims", "scatter_dims_to_operand_dims"}
	w := newWindows(op, names, operands[0].shape, in[n], updates[0].rank())
	sizes := slices.Repeat([]int{1}, operands[0].rank())
	for i, axis := range w.kept {
		sizes[axis] = updates[0].shape[w.windowAxes[i]]
	}
	inRange := w.place(sizes)
	places := w.rowNumbers()
	if inRange.lo == 0 {
		places = choose(truth(w.perRow(inRange.re).Reshape(-1)), places, filled(index, -1, places.shape))
	}
	order, shape := w.layout()
	s := scattering{lowerer: l, region: op.Regions[0], axis: w.rowAxis(), unique: flag(op, "unique_indices")}
	operands = l.promoted(operands, s.region)
	for i, u := range l.promoted(updates, s.region) {
		u = u.transpose(order)
		require(slices.Equal(u.shape, shape), "its updates do not fit its indices")
		s.rows, s.updates = append(s.rows, w.toRows(operands[i])), append(s.updates, u.reshape(w.withRows(places.size())...))
	}
	s.apply(places)
	for i := range operands {
		operands[i] = w.fromRows(operands[i], s.rows[i])
	}
	return operands
}

// scattering combines the rows of updates into rows along one axis.
type scattering struct {
	*lowerer
	region        *mlir.Region
	axis          int
	unique        bool
	rows, updates []tensor
}

// apply takes the row of each update, or -1 to drop it.
func (s *scattering) apply(places tensor) {
	known, isKnown := places.knownIntegers()
	sums := combiner(s.region) == "add" && s.rows[0].Kind != mlir.Bool
	switch {
	case isKnown && (!sums || isRange(known)):
		s.applyKnown(known)
	case sums:
		s.add(places.re)
	case s.unique:
		s.applyUnique(places.re)
	case overwrites(s.region):
		s.applyUnique(s.lastOnly(places.re))
	default:
		s.applyAny(places.re)
	}
}

func (s *scattering) count() int { return s.rows[0].shape[s.axis] }

func isRange(places []int) bool {
	for i, p := range places {
		if p < 0 || p != places[0]+i {
			return false
		}
	}
	return true
}

// overwrites reports whether a region just returns the updates.
func overwrites(r *mlir.Region) bool {
	return slices.Equal(r.Returned(), r.Arguments[len(r.Arguments)/2:])
}

func each(ts []tensor, f func(tensor) tensor) []tensor {
	out := make([]tensor, len(ts))
	for i, t := range ts {
		out[i] = f(t)
	}
	return out
}

func (s *scattering) add(places graph.Value) {
	rows, updates := s.rows[0], s.updates[0]
	sum := func(v graph.Value) graph.Value { return v.ScatterAdd(s.axis, places, s.count()) }
	if !rows.Discrete() {
		s.rows[0] = s.elementwise("add", []tensor{rows, updates.move(rows.shape, sum)})
		return
	}
	total := s.integerSum(updates, places.Size(), sum)
	s.rows[0] = s.elementwise("add", []tensor{rows, total})
}

// applyKnown works in rounds, each of which updates a row at most once.
func (s *scattering) applyKnown(places []int) {
	var rounds [][]int // the numbers of the updates in each
	seen := map[int]int{}
	for i := range places {
		if overwrites(s.region) { // only the last update of a row counts
			i = len(places) - 1 - i
		}
		round := seen[places[i]]
		if places[i] < 0 || round > 0 && overwrites(s.region) {
			continue
		}
		if seen[places[i]]++; round == len(rounds) {
			rounds = append(rounds, nil)
		}
		rounds[round] = append(rounds[round], i)
	}
	for _, round := range rounds {
		slices.SortFunc(round, func(a, b int) int { return places[a] - places[b] })
		targets := pick(places, round)
		if isRange(targets) {
			old := each(s.rows, func(t tensor) tensor { return t.take(s.axis, targets) })
			given := each(s.updates, func(t tensor) tensor { return t.take(s.axis, round) })
			for i, t := range s.combine(s.region, old, given) {
				s.rows[i] = s.rows[i].replaced(resized(make([]int, t.rank()), s.axis, targets[0]), t)
			}
			continue
		}
		s.spend(1 + s.count()/elementsPerOp)
		source, hit := make([]int, s.count()), make([]float64, s.count())
		for i, row := range targets {
			source[row], hit[row] = round[i], 1
		}
		s.merge(graph.Const(hit), each(s.updates, func(t tensor) tensor { return t.take(s.axis, source) }))
	}
}

// merge combines each row with its counterpart in given, where hit holds.
func (s *scattering) merge(hit graph.Value, given []tensor) {
	mask := truth(hit.Reshape(resized(slices.Repeat([]int{1}, s.rows[0].rank()), s.axis, s.count())...))
	// Where no update lands, the region sees a stand-in, whose derivative must go nowhere.
	shielded := func(t tensor) tensor { return choose(mask, t, t.move(t.shape, graph.Value.StopGradient)) }
	old := s.rows
	if !overwrites(s.region) {
		old, given = each(old, shielded), each(given, shielded)
	}
	s.rows = chooseAll(mask, s.combine(s.region, old, given), s.rows)
}

func (s *scattering) applyUnique(places graph.Value) {
	source := positions(places.Size(), 0, 1).AddConst(1).ScatterAdd(0, places, s.count()).AddConst(-1)
	s.merge(source.GreaterEq(scalar(0)), each(s.updates, func(t tensor) tensor { return t.rows(s.axis, source) }))
}

// lastOnly drops every update but the last for each row. It finds the highest number among them bit by bit.
func (s *scattering) lastOnly(places graph.Value) graph.Value {
	numbers := positions(places.Size(), 0, 1)
	for k := bitLength(bounds{0, float64(places.Size() - 1)}) - 1; k >= 0; k-- {
		rivals := bit(numbers, k).ScatterAdd(0, places, s.count()).Gather(0, places)
		places = where(rivals.Greater(scalar(0)).Mul(not(bit(numbers, k))), scalar(-1), places)
	}
	return places
}

// applyAny handles repeated indices that are not known, under any region. It
// offers every update to every row, and reduces those that belong there.
func (s *scattering) applyAny(places graph.Value) {
	rank := s.rows[0].rank()
	shape := append([]int{places.Size()}, s.rows[0].shape...)
	requireFits(shape...)
	first := resized(slices.Repeat([]int{1}, rank+1), 0, places.Size())
	belongs := truth(places.Reshape(first...).Equal(positions(s.count(), s.axis+1, rank+1))).broadcast(shape)
	offers := each(s.updates, func(t tensor) tensor {
		order := slices.Concat([]int{s.axis}, otherAxes(rank, []int{s.axis}))
		return t.transpose(order).reshape(resized(shape, s.axis+1, 1)...).broadcast(shape)
	})
	// The first tensor of each list says where the others hold something.
	join := func(a, b []tensor) []tensor {
		both := chooseAll(a[0], chooseAll(b[0], s.combine(s.region, a[1:], b[1:]), a[1:]), b[1:])
		return append([]tensor{truth(a[0].re.Max(b[0].re))}, both...)
	}
	total := each(foldAxis(append([]tensor{belongs}, offers...), 0, join), func(t tensor) tensor { return t.reshape(shape[1:]...) })
	s.rows = chooseAll(total[0], s.combine(s.region, s.rows, total[1:]), s.rows)
}
