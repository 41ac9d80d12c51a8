package gemm

import "unsafe"

const portableLanes = 4

func portable[T float32 | float64]() kernels {
	return kernels{shift: 2, tiles: []func(*kernelArgs){narrowTile[T]}, full: fullTile[T], dot: dots[T]}
}

func at[T float32 | float64](p unsafe.Pointer, bytes int) *T { return (*T)(unsafe.Add(p, bytes)) }

func store[T float32 | float64](x *kernelArgs, row int, sums ...T) {
	c := unsafe.Slice(at[T](x.c, row*x.cRow), len(sums))
	for j, sum := range sums {
		sum = T(sum * T(x.alpha))
		if x.flags&useBeta != 0 {
			sum += T(x.beta) * c[j]
		}
		c[j] = sum
	}
}

// fullTile keeps two rows of four sums in registers. An odd last row is computed twice.
func fullTile[T float32 | float64](x *kernelArgs) {
	aCol, bRow := x.aCol, x.bRow
	for i := 0; i < x.m; i += 2 {
		upper, lower := unsafe.Add(x.a, i*x.aRow), unsafe.Add(x.a, min(i+1, x.m-1)*x.aRow)
		var u0, u1, u2, u3, l0, l1, l2, l3 T
		for k := range x.k {
			u, l := *at[T](upper, k*aCol), *at[T](lower, k*aCol)
			b := (*[portableLanes]T)(unsafe.Add(x.b, k*bRow))
			u0, u1, u2, u3 = u0+u*b[0], u1+u*b[1], u2+u*b[2], u3+u*b[3]
			l0, l1, l2, l3 = l0+l*b[0], l1+l*b[1], l2+l*b[2], l3+l*b[3]
		}
		store(x, i, u0, u1, u2, u3)
		if i+1 < x.m {
			store(x, i+1, l0, l1, l2, l3)
		}
	}
}

func narrowTile[T float32 | float64](x *kernelArgs) {
	for i := range x.m {
		var sums [portableLanes]T
		for k := range x.k {
			a := *at[T](x.a, i*x.aRow+k*x.aCol)
			for j, b := range unsafe.Slice(at[T](x.b, k*x.bRow), x.last) {
				sums[j] += a * b
			}
		}
		store(x, i, sums[:x.last]...)
	}
}

func dots[T float32 | float64](x *kernelArgs) {
	b := unsafe.Slice((*T)(x.b), x.k)
	for i := range x.m {
		a := unsafe.Slice(at[T](x.a, i*x.aRow), len(b))
		var s0, s1, s2, s3 T
		k := 0
		for ; k+3 < len(b); k += 4 {
			s0, s1, s2, s3 = s0+a[k]*b[k], s1+a[k+1]*b[k+1], s2+a[k+2]*b[k+2], s3+a[k+3]*b[k+3]
		}
		for ; k < len(b); k++ {
			s0 += a[k] * b[k]
		}
		store(x, i, (s0+s1)+(s2+s3))
	}
}
