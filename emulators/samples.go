package emulators

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/reckon-da/reckon/fields"
)

// samples cuts trajectories into windows of consecutive frames, the earlier for training and the later for validation.
type samples struct {
	data           []float64
	layout         *fields.Layout
	times, members int
	split          int // the first time that is kept for validation
	frames         int
	timeStep       float64
	mean, scale    []float64
	symmetries     []symmetry
}

func newSamples(data *fields.State, frames int, validation float64) (*samples, error) {
	if err := data.Check(); err != nil {
		return nil, fmt.Errorf("training data: %w", err)
	}
	s := &samples{data: data.Data, layout: data.Layout, times: data.Len(), members: max(data.Members, 1), frames: frames}
	if s.times == 1 && frames == 1 { // an ensemble at one time is a set of independent samples
		s.times, s.members = s.members, 1
	}
	s.split = s.times - max(frames, int(math.Round(validation*float64(s.times))))
	if s.split < frames {
		return nil, fmt.Errorf("the training data have %d frames, too few for a training and a validation stretch of at least %d each; supply more", s.times, frames)
	}
	if i := slices.IndexFunc(data.Data, notFinite); i >= 0 {
		size := data.Layout.Size()
		return nil, fmt.Errorf("the training data have a gap: %s is %g in frame %d of trajectory %d; fill it, or train on a stretch without gaps",
			data.Layout.Label(i%size), data.Data[i], i/size/s.members, i/size%s.members)
	}
	if frames == 1 {
		return s, nil
	}
	var err error
	s.timeStep, err = evenStep(data.Times)
	return s, err
}

func evenStep(times []float64) (float64, error) {
	const tolerance = 0.01 // times are often stored in single precision
	steps := make([]float64, len(times)-1)
	for i := range steps {
		steps[i] = times[i+1] - times[i]
	}
	usual := slices.Sorted(slices.Values(steps))[(len(steps)-1)/2]
	for i, step := range steps {
		if math.Abs(step-usual) > tolerance*usual {
			return 0, fmt.Errorf("the training data have a gap: frames %d and %d are at times %.13g and %.13g, but most are %g apart; train on an evenly spaced stretch",
				i, i+1, times[i], times[i+1], usual)
		}
	}
	mean := (times[len(steps)] - times[0]) / float64(len(steps))
	return strconv.ParseFloat(strconv.FormatFloat(mean, 'g', 12, 64), 64)
}

func (s *samples) frame(time, member int) []float64 {
	size := s.layout.Size()
	return s.data[(time*s.members+member)*size:][:size]
}

// statistics describes the training stretch. Each channel has one scale, and one mean unless pointwise.
func (s *samples) statistics(pointwise bool) map[string]Tensor {
	mean := s.average(s.split, func(x, _ []float64, i int) float64 { return x[i] })
	if !pointwise {
		s.pool(mean)
	}
	scale := s.spread(s.average(s.split, func(x, _ []float64, i int) float64 { return (x[i] - mean[i]) * (x[i] - mean[i]) }), mean)
	vectors := map[string][]float64{meanTensor: mean, scaleTensor: scale}
	if s.frames > 1 {
		vectors[incrementTensor] = s.spread(s.average(s.split-1, func(x, next []float64, i int) float64 {
			change := (next[i] - x[i]) / scale[i]
			return change * change
		}), make([]float64, len(mean)))
		vectors[sampleTensor] = slices.Clone(s.frame(s.split-1, 0))
	}
	tensors := map[string]Tensor{}
	for name, v := range vectors {
		tensors[name] = Tensor{[]int{len(v)}, v}
	}
	return tensors
}

// average takes the mean of f over the first times, for each variable.
func (s *samples) average(times int, f func(x, next []float64, i int) float64) []float64 {
	sum, weight := make([]float64, s.layout.Size()), 1/float64(times*s.members)
	for t := range times {
		for member := range s.members {
			x, next := s.frame(t, member), s.frame(t+1, member)
			for i := range sum {
				sum[i] += weight * f(x, next, i)
			}
		}
	}
	return sum
}

// pool replaces each channel of v by its mean.
func (s *samples) pool(v []float64) {
	for _, f := range s.layout.Fields() {
		start, end := s.layout.Range(f.Name)
		for channel := range slices.Chunk(v[start:end], product(sizes(spaceAxes(f)))) {
			sum := 0.0
			for _, x := range channel {
				sum += x
			}
			for i := range channel {
				channel[i] = sum / float64(len(channel))
			}
		}
	}
}

// spread turns variances into one s.d. for each channel, or 1 where the channel varies only by rounding.
func (s *samples) spread(variance, mean []float64) []float64 {
	s.pool(variance)
	for i, v := range variance {
		if variance[i] = math.Sqrt(v); variance[i] <= 1e-12*math.Abs(mean[i]) {
			variance[i] = 1
		}
	}
	return variance
}

// windows counts the windows that lie between two times.
func (s *samples) windows(start, end int) int { return (end - start - s.frames + 1) * s.members }

// draw writes a training window, under a random symmetry.
func (s *samples) draw(rng *rand.Rand, dst []float32, scratch *[2]permutation) {
	window := rng.IntN(s.windows(0, s.split))
	s.write(dst, window/s.members, window%s.members, randomSymmetry(rng, s.symmetries, scratch))
}

// held writes the i-th of count windows that are spread over the validation stretch.
func (s *samples) held(dst []float32, i, count int) {
	total := s.windows(s.split, s.times)
	window, starts := i*total/count, total/s.members
	s.write(dst, s.split+window%starts, window/starts, nil)
}

func (s *samples) write(dst []float32, time, member int, p permutation) {
	for f := range s.frames {
		x := s.frame(time+f, member)
		out := dst[f*len(x):][:len(x)]
		for i, v := range x {
			if p != nil {
				v = x[p[i].source] * float64(p[i].sign)
			}
			out[i] = float32((v - s.mean[i]) / s.scale[i])
		}
	}
}
