package assimilation

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/reckon-da/reckon/graph/optim"
)

// Stored restarts hold a digest of this text, so it must not change.
func TestSettingsTextNamesOnlyWhatIsSet(t *testing.T) {
	const want = "assimilation.LETKF{Cutoff:1.5 Directions:[x] Members:7}"
	method := LETKF{Members: 7, Cutoff: 1.5, Directions: []string{"x"}}
	for _, settings := range []any{method, &method} {
		assert.Equal(t, want, settingsText(settings))
	}
}

// These are the texts whose digests the first release stored.
func TestSignaturesAreThoseReleased(t *testing.T) {
	const window = `"Window":{"Steps":0,"Shift":0,"BackgroundFactor":0}}`
	for want, m := range map[string]interface{ scheme() scheme }{
		`assimilation.Strong4DVar <nil> {"Optimizer":null,"Stages":0,` + window:                                                                             Strong4DVar{},
		`assimilation.Weak4DVar <nil> {"Solver":"","Optimizer":null,"Iterations":0,"Tolerance":0,"Stride":0,` + window:                                      Weak4DVar{},
		`assimilation.Incremental4DVar <nil> {"Iterations":0,"InnerIterations":0,"Tolerance":0,` + window:                                                   Incremental4DVar{},
		`assimilation.Var3D optim.LBFGS {"Optimizer":{"History":0,"Iterations":0,"Tolerance":0},"Independent":false}`:                                       Var3D{Optimizer: optim.LBFGS{}},
		`assimilation.Var3D optim.SGD {"Optimizer":{"Rate":0,"Schedule":{"Start":0,"Factor":0,"Every":0},"Iterations":0,"Momentum":0},"Independent":false}`: Var3D{Optimizer: optim.SGD{Schedule: optim.StepDecay{}}},
	} {
		assert.Equal(t, want, m.scheme().name)
	}
}
