package fields

// FillLand puts a value on the land of one flat state, or of several that lie end to end.
func (l *Layout) FillLand(states []float64, value float64) {
	for i, f := range l.fields {
		for start := l.starts[i]; f.Land != nil && start+len(f.Land) <= len(states); start += l.Size() {
			for offset, land := range f.Land {
				if land {
					states[start+offset] = value
				}
			}
		}
	}
}
