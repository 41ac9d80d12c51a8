package gemm

import "unsafe"

// packPanels copies a block of b into contiguous panels, one tile wide, unless the worker holds it already.
func (p *Plan[T]) packPanels(w *worker[T], b block) {
	if w.packed == b {
		return
	}
	w.packed = b
	panel := p.kernels.panel()
	strip := b.depth
	if p.b.col == 1 {
		strip = 8 // reading along a few rows at once keeps the prefetcher ahead
	}
	for k := 0; k < b.depth; k += strip {
		for j := 0; j < b.width; j += panel {
			n := min(panel, b.width-j)
			row := p.kernels.vectors(n) << p.kernels.shift
			p.pack(w.b[j*b.depth+k*row:], row, p.call.b, b.start+k*p.b.row+j*p.b.col, p.b, min(strip, b.depth-k), n)
		}
	}
}

// pack copies a strided matrix that starts at src[start] to rows that are dstRow apart.
func (p *Plan[T]) pack(dst []T, dstRow int, src []T, start int, s strides, rows, cols int) {
	if s.col == 1 {
		for i := range rows {
			copy(dst[i*dstRow:][:cols], src[start+i*s.row:])
		}
		return
	}
	size := sizeOf[T]()
	if side := transposeBytes / size; s.row == 1 && p.kernels.transpose != nil && min(rows, cols) >= side {
		// Squares at the far edges overlap their neighbours, which leaves no remainder.
		for j := 0; j < cols; j += side {
			j := min(j, cols-side)
			p.kernels.transpose(unsafe.Pointer(&dst[j]), unsafe.Pointer(&src[start+j*s.col]), dstRow*size, s.col*size, rows/side)
			if i := rows - side; rows%side != 0 {
				p.kernels.transpose(unsafe.Pointer(&dst[i*dstRow+j]), unsafe.Pointer(&src[start+i+j*s.col]), dstRow*size, s.col*size, 1)
			}
		}
		return
	}
	for i := range rows {
		row, at := dst[i*dstRow:][:cols], start+i*s.row
		for j := range row {
			row[j] = src[at]
			at += s.col
		}
	}
}
