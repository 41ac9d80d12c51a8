package emulators

import (
	"math/rand/v2"
	"testing"

	"github.com/reckon-da/reckon/fields"
)

// BenchmarkFNOStep times the step that testdata/step.py times in PyTorch.
func BenchmarkFNOStep(b *testing.B) {
	axes := []fields.Axis{fields.Ring("y", 32), fields.Ring("x", 32)}
	data := fields.NewState(must(fields.NewLayout(fields.Field{Name: "u", Axes: axes}, fields.Field{Name: "v", Axes: axes})), []float64{0, 1, 2, 3}, 16)
	rng := rand.New(rand.NewPCG(1, 0))
	for i := range data.Data {
		data.Data[i] = rng.NormFloat64()
	}
	const warmUp = 3
	must(Train(b.Context(), FNO{Kernel: 5, Harmonics: 4}, data, Options{Training: Training{
		Steps: b.N + warmUp + 1, ValidateEvery: 1 << 30, Progress: func(p Progress) {
			switch p.Step {
			case warmUp:
				b.ResetTimer()
			case warmUp + b.N:
				b.StopTimer()
			}
		}}}))
}
