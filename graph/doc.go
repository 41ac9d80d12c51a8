// Package graph builds, differentiates and compiles array expressions.
//
// A [Value] is an immutable expression, made from [Input] and [Const] by methods that follow NumPy.
// [Grad], [VJP], [JVP] and [Batch] turn expressions into others, and [Compile] turns them into a
// [Program], which runs without allocating.
//
// Values have no element type: [Options] chooses float64 or float32 for a whole program. Truth values
// are 0 and 1, indices are whole numbers, and a [Complex] is a pair of Values.
//
// No method returns an error. A mistake, such as shapes that do not fit, is kept in the Value and in all
// that is made from it, and Compile returns it with the file and line that caused it.
//
// The environment variable RECKON_KERNELS (avx512, avx2 or portable) forces a kernel set, and
// GOMAXPROCS limits the threads. Results do not depend on the number of threads.
// RECKON_PLAN names a file to which Compile appends the steps, loops and memory of each Program.
package graph
