package emulators

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/reckon-da/reckon/graph"
)

const (
	// shardValues is the size of the states in a shard: few enough that a network's activations stay in cache.
	shardValues = 1 << 13
	maxShards   = 16
	// validationWindows is the most that one validation looks at.
	validationWindows = 256
)

// Random streams, beside those of the training steps, which count from zero.
const (
	initialStream = 1<<63 + iota
	validationStream
)

// trainer holds the compiled loss. It splits each minibatch into shards, whose number depends only
// on the problem, runs them on separate threads, and adds up their gradients in order.
type trainer struct {
	samples    *samples
	fixed      *Weights // all but the parameters
	parameters []parameter
	seed       uint64
	shardSize  int
	gradients  [][]float32 // by shard
	losses     []float32
	workers    []*worker
	adam       *adam
}

type worker struct {
	gradient, loss *graph.Program
	frames, noise  []float32
	in, out        [][]float32
	source         rand.PCG
	scratch        [2]permutation
}

func shardCount(batch, size int) int {
	shards := min(maxShards, batch, max(2, batch*size/shardValues))
	for batch%shards != 0 {
		shards--
	}
	return shards
}

func newTrainer(t Training, o Objective, s *samples, w *Weights) (*trainer, error) {
	size := s.layout.Size()
	shards := shardCount(t.Batch, size)
	if float64(t.Batch)*float64(s.frames*size+o.Noise) > maxParameter {
		return nil, fmt.Errorf("a batch of %d samples of %d values is too large; use a smaller batch", t.Batch, s.frames*size)
	}
	tr := &trainer{samples: s, fixed: w, seed: t.Seed, shardSize: t.Batch / shards}
	frames, noise := graph.Input("frames", tr.shardSize, s.frames, size), graph.Input("noise", tr.shardSize, max(o.Noise, 1))
	l := w.Layers()
	l.training = true
	loss := o.Loss(l, frames, noise)
	switch tr.parameters = l.trained; {
	case loss.Err() != nil:
		return nil, loss.Err()
	case loss.Rank() != 0 || len(tr.parameters) == 0:
		return nil, fmt.Errorf("the loss has shape %v and %d parameters, but must be a scalar with at least one", loss.Shape(), len(tr.parameters))
	}
	wrt := convert(tr.parameters, func(p parameter) graph.Value { return p.input })
	inputs := append([]graph.Value{frames, noise}, wrt...)
	compute := graph.Options{Backend: t.Backend, Precision: graph.Float32, Serial: shards > 1}
	gradient, err := graph.Compile(inputs, append([]graph.Value{loss}, graph.Grad(loss, wrt...)...), compute)
	if err != nil {
		return nil, err
	}
	forward, err := graph.Compile(inputs, []graph.Value{loss}, compute)
	if err != nil {
		return nil, err
	}
	for i := range min(shards, runtime.GOMAXPROCS(0)) {
		if i > 0 {
			gradient, forward = gradient.Clone(), forward.Clone()
		}
		tr.workers = append(tr.workers, &worker{gradient: gradient, loss: forward, frames: make([]float32, frames.Size()), noise: make([]float32, noise.Size())})
	}
	first, err := tr.firstWeights(t.Start)
	if err != nil {
		return nil, err
	}
	for range shards {
		tr.gradients = append(tr.gradients, make([]float32, len(first)))
	}
	tr.adam, err = newAdam(first, shards, t)
	return tr, err
}

func (tr *trainer) firstWeights(start *Weights) ([]float32, error) {
	rng := rand.New(rand.NewPCG(tr.seed, initialStream))
	var flat []float32
	for _, p := range tr.parameters {
		if start == nil {
			for range p.input.Size() {
				flat = append(flat, float32(p.mean+p.spread*rng.NormFloat64()))
			}
			continue
		}
		t, ok := start.Tensors[p.name]
		if !ok || !slices.Equal(t.Shape, p.input.Shape()) {
			return nil, fmt.Errorf("the starting weights lack tensor %q of shape %v", p.name, p.input.Shape())
		}
		flat = append(flat, narrow(t.Data)...)
	}
	return flat, nil
}

// cut appends each parameter's part of flat to list.
func (tr *trainer) cut(list [][]float32, flat []float32) [][]float32 {
	for _, p := range tr.parameters {
		list, flat = append(list, flat[:p.input.Size()]), flat[p.input.Size():]
	}
	return list
}

func (tr *trainer) export(flat []float32) *Weights {
	w := *tr.fixed
	w.Tensors = maps.Clone(w.Tensors)
	for i, values := range tr.cut(nil, flat) {
		w.Tensors[tr.parameters[i].name] = Tensor{tr.parameters[i].input.Shape(), widen(values)}
	}
	return &w
}

// descend takes one step, and returns the loss of its minibatch.
func (tr *trainer) descend(step int, rate float64) (float64, error) {
	loss, err := tr.eachShard(len(tr.gradients), uint64(step), func(w *worker, shard int, rng *rand.Rand) error {
		for sample := range slices.Chunk(w.frames, len(w.frames)/tr.shardSize) {
			tr.samples.draw(rng, sample, &w.scratch)
		}
		w.out = tr.cut(w.out, tr.gradients[shard])
		return w.gradient.Run32(w.in, w.out)
	})
	if err != nil {
		return 0, err
	}
	return loss, tr.adam.update(step, rate, tr.gradients)
}

// validate returns the loss on the held-out stretch, with the same windows and noise every time.
func (tr *trainer) validate() (float64, error) {
	s := tr.samples
	shards := (min(s.windows(s.split, s.times), validationWindows)-1)/tr.shardSize + 1
	return tr.eachShard(shards, validationStream, func(w *worker, shard int, _ *rand.Rand) error {
		each := len(w.frames) / tr.shardSize
		for i := range tr.shardSize {
			s.held(w.frames[i*each:], shard*tr.shardSize+i, shards*tr.shardSize)
		}
		return w.loss.Run32(w.in, w.out)
	})
}

// eachShard readies a worker's arguments for each shard, calls do, and returns the mean loss.
func (tr *trainer) eachShard(shards int, stream uint64, do func(w *worker, shard int, rng *rand.Rand) error) (float64, error) {
	tr.losses = slices.Grow(tr.losses[:0], shards)[:shards]
	failures := make([]error, len(tr.workers))
	var next atomic.Int64
	work := func(worker int) {
		w := tr.workers[worker]
		rng := rand.New(&w.source)
		w.in = tr.cut(append(w.in[:0], w.frames, w.noise), tr.adam.weights())
		for shard := int(next.Add(1) - 1); shard < shards && failures[worker] == nil; shard = int(next.Add(1) - 1) {
			w.source.Seed(tr.seed, stream)
			w.source.Seed(w.source.Uint64(), uint64(shard))
			for i := range w.noise {
				w.noise[i] = float32(rng.NormFloat64())
			}
			w.out = append(w.out[:0], tr.losses[shard:shard+1])
			failures[worker] = do(w, shard, rng)
		}
	}
	var group sync.WaitGroup
	for i := 1; i < len(tr.workers); i++ {
		group.Go(func() { work(i) })
	}
	work(0)
	group.Wait()
	sum := 0.0
	for _, loss := range tr.losses {
		sum += float64(loss)
	}
	return sum / float64(shards), errors.Join(failures...)
}

func narrow(v []float64) []float32 { return convert(v, func(x float64) float32 { return float32(x) }) }
func widen(v []float32) []float64  { return convert(v, func(x float32) float64 { return float64(x) }) }
