package fft_test

import (
	"fmt"

	"github.com/reckon-da/reckon/graph/internal/fft"
	"github.com/reckon-da/reckon/graph/internal/isa"
)

func ExampleNew() {
	spectrum := fft.Planes[float64]{Re: make([]float64, 3), Im: make([]float64, 3)}
	plan := fft.New[float64](isa.Portable, 1, fft.RealForward, 1, []int{4})
	plan.Run(spectrum, fft.Planes[float64]{Re: []float64{1, 2, 3, 4}})
	fmt.Println(spectrum.Re, spectrum.Im[1])
	// Output: [10 -2 -2] 2
}
