package cuda

// Array is float64 memory on the device. Callers check the lengths.
type Array interface {
	Write(from []float64) error
	Read(into []float64) error
}

// Resident is a runner that can leave its arrays on the device.
type Resident interface {
	// RunOnDevice queues the computation of out from in, whose sizes the caller has checked.
	RunOnDevice(in, out []Array) error
}
