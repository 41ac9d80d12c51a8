//go:build !amd64

package lanes

import "github.com/reckon-da/reckon/graph/internal/isa"

func vectorKernels(isa.Set, bool) *Kernels { return nil }
