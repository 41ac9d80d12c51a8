package lanes

import "github.com/reckon-da/reckon/graph/internal/isa"

func vectorKernels(set isa.Set, single bool) *Kernels {
	switch {
	case set == isa.AVX512 && single:
		return &kernelsZ32
	case set == isa.AVX512:
		return &kernelsZ64
	case single:
		return &kernelsY32
	}
	return &kernelsY64
}
