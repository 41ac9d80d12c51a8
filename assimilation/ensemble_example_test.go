package assimilation_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation"
)

// DEnKF is the deterministic EnKF of Sakov and Oke (2008), Tellus A 60, 361-371.
// It gives the mean the Kalman gain, and the anomalies half of it.
type DEnKF struct{}

func (DEnKF) Update(e *assimilation.Ensemble) error {
	S, s := e.Departures()
	_, N := S.Dims()

	var C, G, w, W mat.Dense
	C.Mul(S.T(), S)
	for i := range N {
		C.Set(i, i, C.At(i, i)+1)
	}
	if err := G.Solve(&C, S.T()); err != nil { // G = (I + SᵀS)⁻¹ Sᵀ
		return err
	}
	w.Mul(&G, s) // x̄ᵃ = x̄ + A G s
	W.Mul(&G, S) // Aᵃ = A - ½ A G S
	W.Scale(-0.5, &W)

	e.AddWeights(&w)
	e.AddWeights(&W)
	return nil
}

func ExampleEnsembleFilter() {
	problem := ringTwin(40, 200, 1) // 200 cycles of Lorenz-96, observed with a sigma of 1
	method := assimilation.EnsembleFilter{Analysis: DEnKF{}, Members: 40, Inflation: 1.01}
	result, err := method.Run(context.Background(), problem)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("RMSE %.1f\n", result.Scores.RMSE)
	// Output: RMSE 0.2
}
