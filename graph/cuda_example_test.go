//go:build linux && (cuda || reckoncuda) && cgo

package graph_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/reckon-da/reckon/graph"
)

func ExampleProgram_RunOnDevice() {
	x := graph.Input("x", 3)
	step, err := graph.Compile([]graph.Value{x}, []graph.Value{x.Add(x.Roll(1))}, graph.Options{Backend: graph.CUDA})
	if err != nil {
		log.Fatal(err)
	}
	state := []float64{1, 0, 0}
	now, errNow := graph.NewDeviceArray(len(state))
	next, errNext := graph.NewDeviceArray(len(state))
	err = errors.Join(errNow, errNext, now.CopyFrom(state))
	for i := 0; i < 4 && err == nil; i++ {
		err = step.RunOnDevice([]*graph.DeviceArray{now}, []*graph.DeviceArray{next})
		now, next = next, now
	}
	if err := errors.Join(err, now.CopyTo(state)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(state)
	// Output: [5 5 6]
}
