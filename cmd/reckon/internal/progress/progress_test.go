package progress

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/reckon-da/reckon/assimilation"
)

// A resumed run starts at cycle 500 and does one a second.
func TestLogGivesTheExpectedTime(t *testing.T) {
	var log strings.Builder
	line, now := New(&log), time.Now()
	line.now = func() time.Time { return now }
	for done := 500; done < 600; done++ {
		line.Update(assimilation.Progress{Stage: "cycle", Done: done, Total: 1000})
		now = now.Add(time.Second)
	}
	want := "cycle 510 of 1000, 10s so far, about 8m10s left\ncycle 570 of 1000, 1m10s so far, about 7m10s left\n"
	assert.Equal(t, want, log.String())
}
