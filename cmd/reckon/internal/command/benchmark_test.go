package command_test

import (
	"io"
	"testing"

	"github.com/reckon-da/reckon/cmd/reckon/internal/command"
)

// BenchmarkRun times all of a run but the start of the process, for profiling.
func BenchmarkRun(b *testing.B) {
	for _, name := range []string{"l96-strong", "l96-weak"} {
		b.Run(name, func(b *testing.B) {
			args := []string{"run", testCase(name), "--out", b.TempDir()}
			for b.Loop() {
				if status := command.Main(b.Context(), args, io.Discard, io.Discard); status != 0 {
					b.Fatal("exit status", status)
				}
			}
		})
	}
}
