// Package emulators trains neural networks that stand in for a simulator.
//
// [Train] fits an [Architecture] ([FNO], [CNN], [MLP] or your own, written with [Layers]) to a trajectory.
// The result is an [Emulator], which every assimilation method accepts as dynamics, and whose [Weights]
// are stored as safetensors. [Training.Fit] is the trainer underneath, for any other loss.
package emulators
