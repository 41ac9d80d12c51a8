package netcdf

import (
	"cmp"
	"slices"
	"strings"
	"unsafe"

	"github.com/reckon-da/reckon/fields/dataset/internal/box"
)

const (
	maxSlabBytes = 512 << 20 // for each open file
	maxSlabs     = 4096
)

// slabs reads chunked variables. A chunk is unpacked whole however little of it
// is wanted, so a request is widened to the edges of its chunks, and the
// resulting slab is kept for the requests that follow.
//
// A cache of single chunks would keep nothing useful once those of one frame
// did not fit. A slab is cut shorter instead, so the cost grows gradually.
type slabs struct {
	// load reads a box as values of the variable's own type, in this machine's byte order.
	load func(v *Variable, b box.Box, dst []byte) error

	budget  int     // bytes, of all slabs
	share   int     // bytes, of one
	held    []*slab // the one used last comes last
	history map[*Variable]*history
}

type slab struct {
	box.Layout
	variable *Variable
	data     []byte
	unread   int // values
	requests int
}

// history shows along which dimensions a variable's reader is moving.
type history struct{ start, moves []int }

func newSlabs(load func(*Variable, box.Box, []byte) error) *slabs {
	return &slabs{load: load, budget: maxSlabBytes, share: maxSlabBytes, history: map[*Variable]*history{}}
}

func (c *slabs) release() { c.held = nil }

func (c *slabs) read(v *Variable, start, count []int, dst []float64) error {
	h := c.history[v]
	if h == nil {
		h = &history{slices.Clone(start), make([]int, len(start))}
		c.history[v] = h
	}
	for d := range start {
		if start[d] != h.start[d] {
			h.start[d] = start[d]
			h.moves[d]++
		}
	}
	request := box.Box{Start: start, Count: count}
	return c.serve(v, request, request.RowMajor(), dst)
}

// serve copies from the slab that has the first corner of want, and then serves what lies beyond it.
func (c *slabs) serve(v *Variable, want box.Box, to box.Layout, dst []float64) error {
	s, err := c.slabAt(v, want)
	if err != nil {
		return err
	}
	part := want.Intersect(s.Box)
	box.Runs(part, to, s.Layout, func(r box.Run) { widen(v.Type, r, dst, s.data) })
	s.unread -= part.Size()
	s.requests++
	for d := range want.Start {
		if part.Count[d] < want.Count[d] {
			rest := want.Clone()
			copy(rest.Count, part.Count[:d])
			rest.Start[d], rest.Count[d] = part.End(d), want.Count[d]-part.Count[d]
			if err := c.serve(v, rest, to, dst); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *slabs) slabAt(v *Variable, want box.Box) (*slab, error) {
	if i := slices.IndexFunc(c.held, func(s *slab) bool { return s.variable == v && s.Contains(want.Start) }); i >= 0 {
		s := c.held[i]
		c.held = append(slices.Delete(c.held, i, i+1), s)
		return s, nil
	}
	b, data := c.makeRoom(v, want)
	if err := c.load(v, b, data); err != nil {
		return nil, err
	}
	s := &slab{Layout: b.RowMajor(), variable: v, data: data, unread: b.Size()}
	if cap(data) <= c.budget { // else the request alone is larger
		c.held = append(c.held, s)
	}
	return s, nil
}

// makeRoom chooses the slab for a request and finds its memory.
func (c *slabs) makeRoom(v *Variable, want box.Box) (box.Box, []byte) {
	b := c.plan(v, want)
	size := func() int { return b.Size() * v.Type.size() }
	var spare []byte
	used := 0
	recycle := func(s *slab) {
		if used -= cap(s.data); cap(s.data) >= size() && (cap(spare) < size() || cap(s.data) < cap(spare)) {
			spare = s.data
		}
	}
	c.held = slices.DeleteFunc(c.held, func(s *slab) bool {
		if used += cap(s.data); s.unread <= 0 {
			recycle(s)
		}
		return s.unread <= 0
	})
	for len(c.held) > 0 && (used+size() > c.budget || len(c.held) >= maxSlabs) {
		oldest := c.held[0]
		// Variables or members that are read in turn are driving each other out: give each less.
		if oldest.requests == 1 && used+size() > c.budget && 2*len(oldest.data) >= size() {
			c.share = min(c.share, max(len(oldest.data), size())/2)
			b = c.plan(v, want)
		}
		recycle(oldest)
		c.held = slices.Delete(c.held, 0, 1)
	}
	if cap(spare) < size() || cap(spare) > size()+size()/4 || used+cap(spare) > c.budget {
		spare = make([]byte, size())
	}
	return b, spare[:size()]
}

// plan widens a request to the edges of its chunks, as far as the share allows.
func (c *slabs) plan(v *Variable, want box.Box) box.Box {
	moves := c.history[v].moves
	moved := slices.ContainsFunc(moves, func(n int) bool { return n > 0 })
	b, dims := want.Clone(), make([]int, 0, len(moves))
	for d, dim := range slices.Backward(v.Dims) {
		// A dimension that stands still while others move is selected, unless it is time waiting for the members.
		if !moved || moves[d] > 0 || d == 0 || dim.Unlimited || strings.Contains(strings.ToLower(dim.Name), "time") {
			n := v.chunks[d]
			b.Start[d] = want.Start[d] / n * n
			b.Count[d] = min((want.End(d)+n-1)/n*n, dim.Size) - b.Start[d]
			dims = append(dims, d)
		}
	}
	// Cut first where the reader is slowest to come.
	slices.SortStableFunc(dims, func(d, e int) int { return cmp.Compare(moves[d], moves[e]) })
	for _, d := range dims {
		whole := b.Count[d]
		b.Count[d] = 1
		fits := c.share / v.Type.size() / b.Size()
		if b.Count[d] = whole; fits >= whole {
			break
		}
		if fits <= want.Count[d] {
			b.Start[d], b.Count[d] = want.Start[d], want.Count[d]
			continue
		}
		// Equal pieces at fixed places serve a reader that goes either way.
		pieces := (whole + fits - 1) / fits
		piece, end := (whole+pieces-1)/pieces, b.End(d)
		b.Start[d] += (want.Start[d] - b.Start[d]) / piece * piece
		b.Count[d] = min(piece, end-b.Start[d])
		break
	}
	return b
}

func widen(t Type, r box.Run, dst []float64, data []byte) {
	switch t {
	case Byte:
		widenFrom[int8](r, dst, data)
	case UByte:
		widenFrom[uint8](r, dst, data)
	case Short:
		widenFrom[int16](r, dst, data)
	case UShort:
		widenFrom[uint16](r, dst, data)
	case Int:
		widenFrom[int32](r, dst, data)
	case UInt:
		widenFrom[uint32](r, dst, data)
	case Int64:
		widenFrom[int64](r, dst, data)
	case UInt64:
		widenFrom[uint64](r, dst, data)
	case Float:
		widenFrom[float32](r, dst, data)
	case Double:
		widenFrom[float64](r, dst, data)
	}
}

func widenFrom[T int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64 | float32 | float64](r box.Run, dst []float64, data []byte) {
	src := unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), len(data)/int(unsafe.Sizeof(T(0))))
	for i := range r.N {
		dst[r.To+i*r.ToStep] = float64(src[r.From+i*r.FromStep])
	}
}
