package tridiag_test

import (
	"fmt"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/tridiag"
)

func ExampleFactor() {
	sides, diagonal := []float64{-1, -1, -1}, []float64{2, 2, 2}
	x := make([]float64, 3)
	tridiag.Factor[float64](isa.Portable, 1, 1, 3, 1, sides, diagonal, sides).Run(x, []float64{1, 1, 1})
	fmt.Printf("%.1f\n", x)
	// Output: [1.5 2.0 1.5]
}
