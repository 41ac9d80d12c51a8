package emulators

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/graph"
)

// GELU is x·Φ(x), with the exact normal distribution function.
func GELU(x graph.Value) graph.Value {
	return x.Mul(x.MulConst(1 / math.Sqrt2).Erf().MulConst(0.5).AddConst(0.5))
}

// SiLU is x·sigmoid(x).
func SiLU(x graph.Value) graph.Value { return x.Mul(x.Sigmoid()) }

// Dense is an affine map of the last axis, with parameters name.weight [in, outputs] and name.bias.
func (l *Layers) Dense(name string, x graph.Value, outputs int) graph.Value {
	return l.dense(name, x, outputs, 1)
}

// dense scales the first weights by gain. Zero makes a network start as no change.
func (l *Layers) dense(name string, x graph.Value, outputs int, gain float64) graph.Value {
	if x.Err() != nil {
		return x
	}
	if x.Rank() == 0 {
		return graph.Errorf("layer %s needs an array, but has a scalar", name)
	}
	in := channels(x)
	return x.MatMul(l.Parameter(name+".weight", 0, gain/math.Sqrt(float64(in)), in, outputs)).Add(l.bias(name, outputs))
}

func (l *Layers) bias(name string, n int) graph.Value { return l.Parameter(name+".bias", 0, 0, n) }

// Conv is a convolution over every space axis, with parameters name.weight [kernel..., in, outputs] and
// name.bias. It is circular, except that it pads with zeros along axes of the state that have no period.
// An axis of n points becomes one of n/stride, rounded up.
func (l *Layers) Conv(name string, x graph.Value, outputs, kernel, stride int) graph.Value {
	if x = needWindow(name, x, kernel, stride); x.Err() != nil {
		return x
	}
	shape := append(slices.Repeat([]int{kernel}, x.Rank()-2), channels(x), outputs)
	weight := l.Parameter(name+".weight", 0, 1/math.Sqrt(float64(product(shape[:len(shape)-1]))), shape...)
	return l.convolve(x, weight, kernel, stride).Add(l.bias(name, outputs))
}

// ConvTranspose is the adjoint of [Layers.Conv] plus a bias: an axis of n points becomes one of n·stride.
// Its parameters are name.weight [kernel..., outputs, in] and name.bias.
func (l *Layers) ConvTranspose(name string, x graph.Value, outputs, kernel, stride int) graph.Value {
	if x = needWindow(name, x, kernel, stride); x.Err() != nil {
		return x
	}
	fanIn := float64(channels(x)) * math.Pow(float64(kernel)/float64(stride), float64(x.Rank()-2))
	weight := l.Parameter(name+".weight", 0, 1/math.Sqrt(fanIn), append(slices.Repeat([]int{kernel}, x.Rank()-2), outputs, channels(x))...)
	if weight.Err() != nil {
		return weight
	}
	shape := withChannels(x, outputs)
	for axis := 1; axis < len(shape)-1; axis++ {
		shape[axis] *= stride
	}
	fine := graph.Input(name, shape...) // drops out, since the map is linear
	y := graph.VJP([]graph.Value{l.convolve(fine, weight, kernel, stride)}, []graph.Value{x}, []graph.Value{fine})[0]
	return y.Add(l.bias(name, outputs))
}

func needWindow(name string, x graph.Value, kernel, stride int) graph.Value {
	if kernel < 1 || stride < 1 {
		return graph.Errorf("layer %s has kernel %d and stride %d, but both must be positive", name, kernel, stride)
	}
	return needGrid(name, x)
}

// convolve lays the windows of x side by side as channels, one axis at a time, and multiplies.
func (l *Layers) convolve(x, weight graph.Value, kernel, stride int) graph.Value {
	if weight.Err() != nil {
		return weight
	}
	before := max(kernel-stride, 0) / 2
	for axis := x.Rank() - 2; axis >= 1; axis-- {
		n := x.Shape()[axis]
		span := (n-1)/stride*stride + 1
		after := max(span+kernel-1-before-n, 0)
		var padded graph.Value
		switch {
		case l.walled(x, axis-1):
			padded = x.Pad(axis, before, after)
		case max(before, after) > n:
			return graph.Errorf("a kernel of %d is too wide for an axis of %d points", kernel, n)
		default:
			padded = wrap(x, axis, before, after)
		}
		taps := make([]graph.Value, kernel)
		for k := range taps {
			taps[k] = padded.SliceStep(axis, k, k+span, stride)
		}
		x = graph.Concat(-1, taps...)
	}
	return x.MatMul(weight.Reshape(-1, channels(weight)))
}

func wrap(x graph.Value, axis, before, after int) graph.Value {
	parts, n := []graph.Value{x}, x.Shape()[axis]
	if before > 0 {
		parts = slices.Insert(parts, 0, x.Slice(axis, n-before, n))
	}
	if after > 0 {
		parts = append(parts, x.Slice(axis, 0, after))
	}
	return graph.Concat(axis, parts...)
}

// GroupNorm standardises each sample over space and over each group of channels, and then applies
// name.weight and name.bias to each channel.
func (l *Layers) GroupNorm(name string, x graph.Value, groups int) graph.Value {
	const epsilon = 1e-5
	if x.Err() != nil {
		return x
	}
	n := channels(x)
	if x.Rank() < 2 || groups < 1 || n%groups != 0 {
		return graph.Errorf("layer %s cannot split the channels of %v into %d equal groups", name, x.Shape(), groups)
	}
	batch := x.Shape()[0]
	perSample := append(slices.Repeat([]int{1}, x.Rank()-1), n)
	perSample[0] = batch
	space := make([]int, x.Rank()-2)
	for i := range space {
		space[i] = i + 1
	}
	// Reducing over space first keeps the channels contiguous in every loop over the large array.
	groupMean := func(v graph.Value) graph.Value {
		if len(space) > 0 {
			v = v.Mean(space...)
		}
		return v.Reshape(batch, groups, -1).Mean(2).Reshape(batch, groups, 1).Broadcast(batch, groups, n/groups).Reshape(perSample...)
	}
	centred := x.Sub(groupMean(x))
	gain := l.Parameter(name+".weight", 1, 0, n).Div(groupMean(centred.Square()).AddConst(epsilon).Sqrt())
	return centred.Mul(gain).Add(l.bias(name, n))
}
