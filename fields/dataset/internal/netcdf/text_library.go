//go:build (linux || darwin || windows) && !static

package netcdf

// readWhole states the extent, so that a file that grows cannot overrun the buffer.
func (l *libraryFile) readWhole(v *Variable, read func(start, count *uint64) int32) error {
	start, count := librarySizes(make([]int, len(v.Dims))), librarySizes(v.Shape())
	return onLibraryThread(func() error { return l.failure(read(start, count)) })
}

func (l *libraryFile) chars(v *Variable, n int) ([]byte, error) {
	chars := make([]byte, n)
	return chars, l.readWhole(v, func(start, count *uint64) int32 { return l.rawBlock(v.group, v.id, start, count, &chars[0]) })
}

func (l *libraryFile) strings(v *Variable, n int) ([]string, error) {
	texts, pointers := make([]string, n), make([]*byte, n)
	return texts, l.readWhole(v, func(start, count *uint64) int32 {
		if status := l.stringBlock(v.group, v.id, start, count, &pointers[0]); status != 0 {
			return status
		}
		for i, p := range pointers {
			if p != nil {
				texts[i] = goString(p)
			}
		}
		return l.freeStrings(uint64(n), &pointers[0])
	})
}
