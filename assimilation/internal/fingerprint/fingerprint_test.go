package fingerprint

import (
	"math"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
)

type settings struct {
	share   *float64
	table   map[string][]int
	shape   func(float64) float64
	inner   any
	next    *settings
	scratch sync.Pool
	done    chan int
}

func sample() *settings {
	s := &settings{share: new(0.5), table: map[string][]int{"a": {1}, "b": {2}, "c": nil}, shape: math.Sin, inner: new("x"), done: make(chan int)}
	s.next = s
	return s
}

func TestEqualValuesAtOtherAddressesAgree(t *testing.T) {
	used := sample()
	used.scratch.Put(new(1))
	assert.Equal(t, Of(sample()), Of(used))
}

func TestEverySettingCounts(t *testing.T) {
	for name, change := range map[string]func(*settings){
		"last bit": func(s *settings) { *s.share = math.Nextafter(0.5, 1) },
		"nil":      func(s *settings) { s.share = nil },
		"entries":  func(s *settings) { s.table["a"], s.table["b"] = s.table["b"], s.table["a"] },
		"function": func(s *settings) { s.shape = math.Cos },
		"type":     func(s *settings) { s.inner = []byte("x") },
		"link":     func(s *settings) { s.next = sample() },
	} {
		s := sample()
		change(s)
		assert.NotEqual(t, Of(sample()), Of(s), name)
	}
}
