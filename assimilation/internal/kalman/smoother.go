package kalman

import (
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
)

// link is the filter's estimate at one time, and how its ξ depends on the next time's:
// ξ = Shift + Nextᵀ ξ' + Hiddenᵀ η, where no later observation depends on the unit normals η.
type link struct {
	Marked bool
	Label  filtering.Label
	Mean   []float64
	Root   linalg.Matrix

	Shift        []float64
	Next, Hidden linalg.Matrix
}

// link returns that of the present time.
func (s *state) link() *link { return &s.Links[len(s.Links)-1] }

// connect takes the rows that make up this time's ξ, the first kept of which belong to the next time's.
func (l *link) connect(rows linalg.Matrix, kept int) {
	l.Shift = make([]float64, rows.Cols)
	l.Next, l.Hidden = rows.Block(0, kept).Clone(), rows.Block(kept, rows.Rows).Clone()
}

// condition follows an analysis at the next time.
func (l *link) condition(r linalg.Matrix, shift []float64) {
	l.Next.SolveTransposed(r)
	addCombination(l.Shift, l.Next, shift)
}

// Mark asks for an estimate of the present state.
func (f *Filter) Mark(label filtering.Label) error {
	if len(f.state.Links) == 0 {
		f.state.Links = append(f.state.Links, link{})
	}
	l := f.state.link()
	l.Marked, l.Label = true, label
	f.state.Marked++
	if f.smoothing {
		l.Mean, l.Root = slices.Clone(f.state.Mean[:f.model.Width()]), f.Root().Clone()
	}
	return nil
}

// Flush hands over the estimates that have left the lag.
func (f *Filter) Flush(all bool, visit func(filtering.Estimate) error) error {
	s := &f.state
	count := s.Marked
	if !all {
		count -= f.Lag
	}
	if count <= 0 {
		return nil
	}
	s.Marked -= count
	if !f.smoothing {
		mean, std, _ := f.Moments()
		label := s.link().Label
		s.Links = s.Links[:0]
		return visit(filtering.Estimate{Label: label, Mean: mean, Std: std})
	}
	end := 0 // of the links to hand over, and the unmarked ones that follow them
	for ; end < len(s.Links) && (count > 0 || !s.Links[end].Marked); end++ {
		if s.Links[end].Marked {
			count--
		}
	}
	estimates := f.smooth(end)
	if f.orthogonal.Err != nil {
		return f.orthogonal.Err
	}
	s.Links = slices.Delete(s.Links, 0, end)
	for _, e := range slices.Backward(estimates) {
		if err := visit(e); err != nil {
			return err
		}
	}
	return nil
}

// smooth is the Rauch-Tung-Striebel pass, on ξ. It returns the estimates of the links before end, latest first.
func (f *Filter) smooth(end int) []filtering.Estimate {
	var estimates []filtering.Estimate
	var root, stack, spread linalg.Matrix
	r := f.state.Root.Rows
	mean := make([]float64, r)
	root.Resize(r, r).SetIdentity()
	for k, l := range slices.Backward(f.state.Links) {
		if k < len(f.state.Links)-1 {
			earlier := slices.Clone(l.Shift)
			addCombination(earlier, l.Next, mean)
			stack.Resize(root.Rows+l.Hidden.Rows, l.Next.Cols)
			stack.Block(0, root.Rows).Mul(root, l.Next)
			stack.Block(root.Rows, stack.Rows).Copy(l.Hidden)
			rows := stack
			if rows.Rows > rows.Cols {
				rows = f.orthogonal.Compress(stack)
			}
			if f.orthogonal.Interrupted() {
				return nil
			}
			root.Resize(rows.Rows, rows.Cols).Copy(rows)
			mean = earlier
		}
		if k < end && l.Marked {
			addCombination(l.Mean, l.Root, mean)
			spread.Resize(root.Rows, l.Root.Cols).Mul(root, l.Root)
			estimates = append(estimates, filtering.Estimate{Label: l.Label, Mean: l.Mean, Std: standardDeviations(make([]float64, spread.Cols), spread)})
		}
	}
	return estimates
}
