// Package atomicfile writes a file so that it appears whole or not at all.
//
// The data goes to a temporary file beside the target, which replaces the
// target only after it has reached the disk. A full disk, a failed run or a
// killed process leaves an earlier file of that name as it was.
package atomicfile
