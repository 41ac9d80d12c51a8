package fft

import (
	"math"
	"slices"
	"sync"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/lanes"
)

// rows locates complex rows. All strides in this package's internals are in bytes.
type rows struct {
	re, im unsafe.Pointer
	stride int
}

// packed views memory as rows whose imaginary part follows the real one.
func packed(k *lanes.Kernels, p unsafe.Pointer) rows {
	return rows{p, unsafe.Add(p, k.Row()), 2 * k.Row()}
}

// swapped exchanges the parts. Doing so on both sides turns a forward transform into an inverse one.
func (r rows) swapped() rows { return rows{r.im, r.re, r.stride} }

func (r rows) shifted(bytes int) rows {
	return rows{unsafe.Add(r.re, bytes), unsafe.Add(r.im, bytes), r.stride}
}

type pass struct {
	kernel        lanes.Pass
	table         unsafe.Pointer
	count, groups int
}

func (p *pass) run(dst, src rows) {
	p.kernel(dst.re, dst.im, dst.stride, src.re, src.im, src.stride, p.table, p.count, p.groups)
}

// core is a forward complex transform down n rows, one in each lane. It is immutable.
type core struct {
	k      *lanes.Kernels
	passes []pass     // decimation in time: the first reorders, the others work in place
	chirp  *bluestein // in place of passes, for a length with a large prime factor
	extra  int        // bytes of scratch that run needs besides its work rows
}

// tables shares immutable tables among plans, of which a graph has many of each length.
var tables sync.Map

type tableKey struct {
	k       *lanes.Kernels
	purpose any
	n       int
}

func shared[V any](key tableKey, build func() V) V {
	v, ok := tables.Load(key)
	if !ok {
		v, _ = tables.LoadOrStore(key, build())
	}
	return v.(V)
}

func newCore(k *lanes.Kernels, n int) *core {
	return shared(tableKey{k, "core", n}, func() *core {
		if !smooth(n) {
			b := newBluestein(k, n)
			return &core{k: k, chirp: b, extra: 4 * b.padded * k.Row()}
		}
		radices, _ := factorise(n, lanes.MaxRadix)
		return &core{k: k, passes: passesOf(k, n, radices)}
	})
}

// run transforms src into dst through n work rows, which may be dst but not src.
func (c *core) run(dst, src, work rows, extra unsafe.Pointer) {
	if c.chirp != nil {
		c.chirp.run(dst, src, extra)
		return
	}
	last := len(c.passes) - 1
	for i := range last {
		c.passes[i].run(work, src)
		src = work
	}
	c.passes[last].run(dst, src)
}

func smooth(n int) bool {
	for _, p := range [...]int{2, 3, 5, 7} {
		for n%p == 0 {
			n /= p
		}
	}
	return n == 1
}

// passCost is the rough relative time per point of a pass, by radix. Zero means no kernel.
var passCost = [lanes.MaxRadix + 1]float64{2: 4, 3: 4.2, 4: 4.3, 5: 5, 6: 5, 7: 6, 8: 5.4, 9: 6.2, 10: 6.2, 12: 6.4, 16: 7.6}

// factorise returns the cheapest radices up to limit for a smooth n, largest first, and their cost per point.
func factorise(n, limit int) (best []int, cost float64) {
	if n == 1 {
		return nil, 0
	}
	cost = math.Inf(1)
	for r := min(limit, n); r > 1; r-- {
		if n%r != 0 || passCost[r] == 0 {
			continue
		}
		if rest, c := factorise(n/r, r); c+passCost[r] < cost {
			best, cost = slices.Insert(rest, 0, r), c+passCost[r]
		}
	}
	return best, cost
}

func passesOf(k *lanes.Kernels, n int, radices []int) []pass {
	if n == 1 {
		radices = []int{1}
	}
	passes := make([]pass, len(radices))
	order, length := []int32{0}, radices[0]
	for i, r := range radices[1:] {
		var twiddles []float64
		for b := range length {
			for j := 1; j < r; j++ {
				w := root(b*j, length*r)
				twiddles = append(twiddles, real(w), imag(w))
			}
		}
		passes[i+1] = pass{k.Later[r], k.Table(twiddles), length, n / (length * r)}
		length *= r
		next := make([]int32, 0, len(order)*r)
		for j := range r {
			for _, row := range order {
				next = append(next, row*int32(r)+int32(j))
			}
		}
		order = next
	}
	passes[0] = pass{k.First[radices[0]], unsafe.Pointer(&order[0]), len(order), 1}
	return passes
}

// root is exp(-2 pi i j/n). It reduces the angle in integers, so quarter turns are exact.
func root(j, n int) complex128 {
	j %= n
	quarters := (8*j + n) / (2 * n)
	sin, cos := math.Sincos(math.Pi / 2 * float64(4*j-quarters*n) / float64(n))
	return complex(cos, -sin) * [...]complex128{1, -1i, -1, 1i}[quarters%4]
}

// multiplier returns the pass that multiplies each lane of n rows by factor(row, lane).
func multiplier(k *lanes.Kernels, n int, factor func(row, lane int) complex128) pass {
	table := make([]float64, 2*n*k.Width)
	for row := range n {
		for lane := range k.Width {
			w := factor(row, lane)
			table[2*row*k.Width+lane], table[(2*row+1)*k.Width+lane] = real(w), imag(w)
		}
	}
	return pass{k.Multiply, k.Table(table), n, 1}
}
