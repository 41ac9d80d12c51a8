package gemm

import (
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
)

func init() {
	kernels32[isa.AVX2] = kernels{
		shift: 3, full: fullAVX2F32, dot: dotAVX2F32, transpose: transposeF32,
		tiles: []func(*kernelArgs){tile1AVX2F32, tile2AVX2F32},
	}
	kernels32[isa.AVX512] = kernels{
		shift: 4, full: tile4AVX512F32, dot: dotAVX512F32, transpose: transposeF32,
		tiles: []func(*kernelArgs){tile1AVX512F32, tile2AVX512F32, tile3AVX512F32, tile4AVX512F32},
	}
	kernels64[isa.AVX2] = kernels{
		shift: 2, full: fullAVX2F64, dot: dotAVX2F64, transpose: transposeF64,
		tiles: []func(*kernelArgs){tile1AVX2F64, tile2AVX2F64},
	}
	kernels64[isa.AVX512] = kernels{
		shift: 3, full: tile4AVX512F64, dot: dotAVX512F64, transpose: transposeF64,
		tiles: []func(*kernelArgs){tile1AVX512F64, tile2AVX512F64, tile3AVX512F64, tile4AVX512F64},
	}
}

func tile1AVX2F32(x *kernelArgs)
func tile2AVX2F32(x *kernelArgs)
func fullAVX2F32(x *kernelArgs)
func dotAVX2F32(x *kernelArgs)
func tile1AVX512F32(x *kernelArgs)
func tile2AVX512F32(x *kernelArgs)
func tile3AVX512F32(x *kernelArgs)
func tile4AVX512F32(x *kernelArgs)
func dotAVX512F32(x *kernelArgs)
func tile1AVX2F64(x *kernelArgs)
func tile2AVX2F64(x *kernelArgs)
func fullAVX2F64(x *kernelArgs)
func dotAVX2F64(x *kernelArgs)
func tile1AVX512F64(x *kernelArgs)
func tile2AVX512F64(x *kernelArgs)
func tile3AVX512F64(x *kernelArgs)
func tile4AVX512F64(x *kernelArgs)
func dotAVX512F64(x *kernelArgs)

func transposeF32(dst, src unsafe.Pointer, dstRow, srcRow, squares int)
func transposeF64(dst, src unsafe.Pointer, dstRow, srcRow, squares int)
