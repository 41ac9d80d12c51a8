package ensemble

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// host keeps members in main memory. In a team it holds either some members or
// some columns, and trades one for the other when a call needs that.
type host struct {
	*hostFamily
	data       []float64
	byVariable bool
}

// hostFamily is shared by a store and its copies.
type hostFamily struct {
	Shape
	observer filtering.Observer
	spare    []float64
	tile     linalg.Matrix
}

func newHost(shape Shape, compute graph.Options) *host {
	first, end := team.Own(shape.Team, shape.Members)
	left, right := team.Own(shape.Team, shape.Width)
	room := max((end-first)*shape.Width, (right-left)*shape.Members)
	family := &hostFamily{Shape: shape, spare: make([]float64, room)}
	family.observer.Compute = compute
	return &host{hostFamily: family, data: make([]float64, room)}
}

// view returns data in the present arrangement, and the number of its first column.
func (h *host) view(data []float64) (m linalg.Matrix, offset int) {
	if h.byVariable {
		first, end := team.Own(h.Team, h.Width)
		return linalg.View(h.Members, end-first, data), first
	}
	first, end := team.Own(h.Team, h.Members)
	return linalg.View(end-first, h.Width, data), 0
}

func (h *host) ByMember() (linalg.Matrix, error)   { return h.arrange(false) }
func (h *host) ByVariable() (linalg.Matrix, error) { return h.arrange(true) }

func (h *host) arrange(byVariable bool) (linalg.Matrix, error) {
	var err error
	if h.byVariable != byVariable && h.Team.Size() > 1 {
		err = h.transpose()
	}
	m, _ := h.view(h.data)
	return m, err
}

// transpose changes between the two arrangements. In transit, spare holds this
// process's members cut into one contiguous block for each rank.
func (h *host) transpose() error {
	first, end := team.Own(h.Team, h.Members)
	left, right := team.Own(h.Team, h.Width)
	members := linalg.View(end-first, h.Width, h.data)
	blockSizes, columnSizes := team.Counts(h.Team, h.Width, end-first), team.Counts(h.Team, h.Members, right-left)
	eachBlock := func(visit func(block, columns linalg.Matrix)) {
		for rank := range h.Team.Size() {
			from, to := team.Share(h.Team, rank, h.Width)
			visit(linalg.View(members.Rows, to-from, h.spare[members.Rows*from:]), members.Columns(from, to))
		}
	}
	if h.byVariable = !h.byVariable; h.byVariable {
		eachBlock(linalg.Matrix.Copy)
		return h.Team.Exchange(h.spare, blockSizes, h.data, columnSizes)
	}
	if err := h.Team.Exchange(h.data, columnSizes, h.spare, blockSizes); err != nil {
		return err
	}
	eachBlock(func(block, columns linalg.Matrix) { columns.Copy(block) })
	return nil
}

func (h *host) Advance(k *filtering.Kernel, arguments ...[]float64) error {
	members, err := h.ByMember()
	if err != nil {
		return err
	}
	h.data, h.spare = h.spare, h.data
	return h.observer.Run(k, members.Rows, h.data[:len(members.Data)], members.Data, arguments...)
}

func (h *host) Observe(g *operators.Group, dst linalg.Matrix) error {
	members, err := h.ByMember()
	if err != nil {
		return err
	}
	return h.observer.Predict(g, members.Columns(0, h.Size), dst)
}

// tileColumns keeps the product of Right and the members, which has a row for each observation, small.
const tileColumns = 2048

func (h *host) Transform(u Update) error {
	x, err := h.ByVariable()
	if err != nil || x.Cols == 0 {
		return err
	}
	if u.Right.Rows == 0 {
		h.data, h.spare = h.spare, h.data
		linalg.View(x.Rows, x.Cols, h.data).Mul(u.Left, x)
		return nil
	}
	for first := 0; first < x.Cols; first += tileColumns {
		part := x.Columns(first, min(first+tileColumns, x.Cols))
		h.tile.Resize(u.Right.Rows, part.Cols).Mul(u.Right, part)
		part.MulAdd(1, u.Left, h.tile, 1)
	}
	return nil
}

func (h *host) Moments(mean, std []float64) error {
	x, offset := h.view(h.data)
	if err := columnMoments(h.Shape, x, offset, mean, std); err != nil {
		return err
	}
	for i, variance := range std {
		std[i] = math.Sqrt(variance)
	}
	return nil
}

// columnMoments finds the moments of a matrix of which this process has the part x, from column offset on.
func columnMoments(s Shape, x linalg.Matrix, offset int, mean, variance []float64) error {
	clear(mean)
	clear(variance)
	own, squares := mean[offset:][:x.Cols], variance[offset:][:x.Cols]
	for i := range x.Rows {
		floats.Add(own, x.Row(i))
	}
	if err := s.Team.Sum(mean); err != nil {
		return err
	}
	floats.Scale(1/float64(s.Members), mean)
	for i := range x.Rows {
		for j, v := range x.Row(i) {
			squares[j] += (v - own[j]) * (v - own[j])
		}
	}
	floats.Scale(1/float64(s.Members-1), squares)
	return s.Team.Sum(variance)
}

func (h *host) Inflate(mean, factors []float64) error {
	x, offset := h.view(h.data)
	mean, factors = mean[offset:][:x.Cols], factors[offset:][:x.Cols]
	for i := range x.Rows {
		row := x.Row(i)
		for j, v := range row {
			row[j] = mean[j] + factors[j]*(v-mean[j])
		}
	}
	return nil
}

func (h *host) Copy(into Store) (Store, error) {
	c, ok := into.(*host)
	if !ok {
		c = &host{hostFamily: h.hostFamily, data: make([]float64, len(h.data))}
	}
	copy(c.data, h.data)
	c.byVariable = h.byVariable
	return c, nil
}
