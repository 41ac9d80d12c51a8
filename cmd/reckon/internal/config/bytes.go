package config

import (
	"fmt"
	"strconv"
	"strings"
)

// Bytes is an amount of memory, written with a unit: 500MB, 3GB or 2GiB.
type Bytes int64

// Kind says what the key takes.
func (Bytes) Kind() string { return "a size, as in 3GB" }

// DecodeNode reads a number and its unit.
func (b *Bytes) DecodeNode(n Node) error {
	text := strings.ToLower(n.String())
	digits := strings.TrimRight(text, "kmgtib")
	unit := map[string]float64{
		"b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12,
		"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
	}[text[len(digits):]]
	amount, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if size := amount * unit; err != nil || !(size >= 1 && size < 1<<62) {
		return n.Errorf("expected a size with its unit, as in 500MB or 3GB, but found %s", n.quoted())
	}
	*b = Bytes(amount * unit)
	return nil
}

// String rounds the size to three digits.
func (b Bytes) String() string {
	size, unit := float64(b), 0
	for ; size >= 999.5; unit++ {
		size /= 1000
	}
	return fmt.Sprintf("%.3g %s", size, []string{"B", "kB", "MB", "GB", "TB", "PB", "EB"}[unit])
}
