package cpu

import (
	"fmt"

	"github.com/reckon-da/reckon/graph/internal/fft"
	"github.com/reckon-da/reckon/graph/internal/gemm"
	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/plan"
	"github.com/reckon-da/reckon/graph/internal/tridiag"
)

// library prepares what all instances of a library step share, and returns what binds it to one.
func (c *Code[T]) library(s *plan.Step) (func(*Instance[T]) step, error) {
	switch s.Node.Op {
	case ir.Gather, ir.ScatterAdd:
		return c.indexed(s)
	case ir.Tridiagonal:
		return c.tridiagonal(s)
	case ir.MatMul:
		return func(m *Instance[T]) step { return m.matMul(s) }, nil
	case ir.Sine:
		return func(m *Instance[T]) step { return m.sine(s) }, nil
	case ir.Custom:
		return func(m *Instance[T]) step { return m.custom(s) }, nil
	}
	if kind, ok := fourierKinds[s.Node.Op]; ok {
		return func(m *Instance[T]) step { return m.fourier(s, kind) }, nil
	}
	return nil, fmt.Errorf("the cpu back end has no kernel for %v", s.Node.Op)
}

// kernelFor returns the instance's library plan for a key. Steps run one at a time, so those
// of one shape share a plan, and its scratch memory stays in the cache.
func kernelFor[T Float, P any](m *Instance[T], create func() P, key ...any) P {
	name := fmt.Sprint(key...)
	if _, ok := m.kernels[name]; !ok {
		m.kernels[name] = create()
		if sized, ok := m.kernels[name].(interface{ Bytes() int64 }); ok {
			m.bytes += sized.Bytes()
		}
	}
	return m.kernels[name].(P)
}

func (m *Instance[T]) matMul(s *plan.Step) step {
	shape, last := s.Node.Shape, len(s.Node.Shape)-1
	matrix := func(a plan.Access) gemm.Matrix {
		return gemm.Matrix{Offset: a.Offset, Row: a.Strides[last-1], Col: a.Strides[last], Batch: a.Strides[:last-1]}
	}
	a, b, depth := matrix(s.In[0]), matrix(s.In[1]), s.Node.Args[0].Shape[last]
	p := kernelFor(m, func() *gemm.Plan[T] {
		return gemm.New[T](m.code.set, m.code.threads, shape[:last-1], shape[last-1], shape[last], depth, a, b)
	}, s.Node.Op, shape, depth, a, b)
	var interrupt ir.Interrupt
	if s.Node.Size()*depth >= longWork {
		interrupt = m.code.interrupt
	}
	return func() error {
		return p.RunUntil(interrupt, m.from(s.Out), m.memory(s.In[0].Buffer), m.memory(s.In[1].Buffer))
	}
}

var fourierKinds = map[ir.Op]fft.Kind{
	ir.FFT: fft.Forward, ir.InverseFFT: fft.Inverse, ir.RealFFT: fft.RealForward, ir.InverseRealFFT: fft.RealInverse,
}

func (m *Instance[T]) fourier(s *plan.Step, kind fft.Kind) step {
	n := s.Node
	batch := ir.Size(n.Args[0].Shape[:len(n.Args[0].Shape)-len(n.Ints)])
	p := kernelFor(m, func() *fft.Plan[T] {
		return fft.New[T](m.code.set, m.code.threads, kind, batch, n.Ints)
	}, n.Op, batch, n.Ints)
	each := n.Size() / batch
	return func() error {
		src := fft.Planes[T]{Re: m.from(s.In[0]), ReStride: s.In[0].Strides[0]}
		if len(s.In) > 1 {
			src.Im, src.ImStride = m.from(s.In[1]), s.In[1].Strides[0]
		}
		dst := fft.Planes[T]{Re: m.from(s.Out), ReStride: each}
		if n.Op != ir.InverseRealFFT {
			dst.Im, dst.ImStride = dst.Re[each/2:], each
		}
		p.Run(dst, src)
		return nil
	}
}

func (m *Instance[T]) sine(s *plan.Step) step {
	outer, n, inner := ir.Around(s.Node.Shape, s.Node.Axis)
	p := kernelFor(m, func() *fft.Sine[T] {
		return fft.NewSine[T](m.code.set, m.code.threads, outer, n, inner)
	}, s.Node.Op, outer, n, inner)
	return func() error {
		p.Run(m.from(s.Out), m.operand(s, 0))
		return nil
	}
}

// operand returns a contiguous operand.
func (m *Instance[T]) operand(s *plan.Step, i int) []T {
	return m.from(s.In[i])[:s.Node.Args[i].Size()]
}

func (c *Code[T]) tridiagonal(s *plan.Step) (func(*Instance[T]) step, error) {
	outer, n, inner := ir.Around(s.Node.Shape, s.Node.Axis)
	if s.In[0].Buffer != nil {
		return func(m *Instance[T]) step {
			p := kernelFor(m, func() *tridiag.Plan[T] { return tridiag.New[T](c.set, c.threads, outer, n, inner) }, s.Node.Op, outer, n, inner)
			return func() error {
				p.Run(m.from(s.Out), m.operand(s, 0), m.operand(s, 1), m.operand(s, 2), m.operand(s, 3))
				return nil
			}
		}, nil
	}
	key := matrixKey{[3]*ir.Node(s.Node.Args), s.Node.Axis}
	if c.factored[key] == nil {
		var bands [3][]float64
		for i, band := range key.bands {
			var err error
			if bands[i], err = ir.Evaluate(band, c.interrupt); err != nil {
				return nil, err
			}
		}
		c.factored[key] = tridiag.Factor[T](c.set, c.threads, outer, n, inner, bands[0], bands[1], bands[2])
	}
	factored := c.factored[key]
	return func(m *Instance[T]) step {
		return func() error {
			factored.Run(m.from(s.Out), m.operand(s, 3))
			return nil
		}
	}, nil
}

// matrixKey identifies a constant tridiagonal matrix.
type matrixKey struct {
	bands [3]*ir.Node
	axis  int
}

func (m *Instance[T]) custom(s *plan.Step) step {
	out, in := make([]float64, s.Node.Size()), make([][]float64, len(s.In))
	for i, a := range s.Node.Args {
		in[i] = make([]float64, a.Size())
	}
	return func() error {
		for i := range in {
			Convert(in[i], m.operand(s, i))
		}
		clear(out)
		err := s.Node.Impl.Do(out, in, m.code.interrupt)
		Convert(m.from(s.Out), out)
		return err
	}
}

// Convert copies src to dst, in another precision.
func Convert[D, S Float](dst []D, src []S) {
	dst = dst[:len(src)]
	for i, x := range src {
		dst[i] = D(x)
	}
}
