package codec

// Shuffle returns the Decoder of data in which the first bytes of all items
// come first, then the second bytes, and so on.
func Shuffle(itemSize int) Decoder {
	return func(buffer, src []byte, limit int) ([]byte, error) {
		if len(src) > limit {
			return nil, tooLarge(limit)
		}
		buffer = sized(buffer, len(src))
		unshuffleBytes(buffer, src, max(1, min(itemSize, len(src))))
		return buffer, nil
	}
}

func unshuffleBytes(dst, src []byte, itemSize int) {
	n := len(src) / itemSize
	for j := range itemSize {
		for i, b := range src[j*n:][:n] {
			dst[i*itemSize+j] = b
		}
	}
	copy(dst[n*itemSize:], src[n*itemSize:])
}

// unshuffleBits takes a row of n bits for each bit of an item.
func unshuffleBits(dst, src []byte, itemSize int) {
	n := len(src) / itemSize
	if n%8 != 0 { // Blosc 1 leaves such a block as it is
		n = 0
	}
	row := n / 8
	for j := range itemSize {
		for i := range row {
			var x uint64
			for bit := range 8 {
				x |= uint64(src[(8*j+bit)*row+i]) << (8 * bit)
			}
			x = transposeBits(x)
			for k := range 8 {
				dst[(8*i+k)*itemSize+j] = byte(x >> (8 * k))
			}
		}
	}
	copy(dst[n*itemSize:], src[n*itemSize:])
}

// transposeBits transposes an 8 × 8 matrix by swapping blocks of 1, 2 and 4 bits a side.
func transposeBits(x uint64) uint64 {
	t := (x ^ x>>7) & 0x00AA00AA00AA00AA
	x ^= t ^ t<<7
	t = (x ^ x>>14) & 0x0000CCCC0000CCCC
	x ^= t ^ t<<14
	t = (x ^ x>>28) & 0x00000000F0F0F0F0
	return x ^ t ^ t<<28
}
