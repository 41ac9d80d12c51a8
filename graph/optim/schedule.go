package optim

import "math"

// A Schedule gives the learning rate at each step, counted from 0.
type Schedule interface {
	Rate(step int) float64
}

// Constant is a rate that never changes.
type Constant float64

// Rate implements [Schedule].
func (c Constant) Rate(int) float64 { return float64(c) }

// Cyclic rises linearly from Low to High and falls back, once every Period
// steps (default 20).
type Cyclic struct {
	Low, High float64
	Period    int
}

// Rate implements [Schedule].
func (c Cyclic) Rate(step int) float64 {
	period := c.Period
	if period <= 0 {
		period = 20
	}
	phase := float64(step%period) / float64(period)
	return c.Low + (c.High-c.Low)*(1-math.Abs(2*phase-1))
}

// Cosine rises linearly to Start over Warmup steps, then follows half a cosine
// down to End, which it reaches at step Steps and keeps.
type Cosine struct {
	Start, End    float64
	Steps, Warmup int
}

// Rate implements [Schedule].
func (c Cosine) Rate(step int) float64 {
	if step < c.Warmup {
		return c.Start * float64(step+1) / float64(c.Warmup)
	}
	if step >= c.Steps {
		return c.End
	}
	phase := float64(step-c.Warmup) / float64(c.Steps-c.Warmup)
	return c.End + (c.Start-c.End)*(1+math.Cos(math.Pi*phase))/2
}

// StepDecay starts at Start and is multiplied by Factor (default 0.1) after
// each Every steps (default never).
type StepDecay struct {
	Start, Factor float64
	Every         int
}

// Rate implements [Schedule].
func (s StepDecay) Rate(step int) float64 {
	if s.Every <= 0 {
		return s.Start
	}
	factor := s.Factor
	if factor == 0 {
		factor = 0.1
	}
	return s.Start * math.Pow(factor, float64(step/s.Every))
}
