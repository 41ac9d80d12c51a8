// Package memory finds how much memory a run may use.
package memory

import (
	"fmt"
	"math"
	"runtime/debug"
)

// Limit returns the most memory that this process can hold, in bytes: the least
// of the machine's, its container's and GOMEMLIMIT. It does not depend on what
// other processes use, so the same job is always accepted or always refused.
func Limit() int64 {
	limit := debug.SetMemoryLimit(-1)
	if installed := installed(); installed > 0 {
		limit = min(limit, installed)
	}
	return limit
}

// Format writes a size for people.
func Format(bytes int64) string {
	size, units := float64(bytes), []string{"B", "kB", "MB", "GB", "TB", "PB", "EB"}
	for math.Round(size) >= 1000 {
		size, units = size/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", size, units[0])
}

// Floats returns zeroed storage. Where it can, it asks for huge pages, since
// touching hundreds of megabytes page by page takes longer than filling them.
func Floats(n int) []float64 {
	values := make([]float64, n)
	if n >= 1<<19 {
		preferHugePages(values)
	}
	return values
}
