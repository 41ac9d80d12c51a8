package command_test

import (
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/cmd/reckon/internal/command"
)

// BenchmarkRun times all of a run but the start of the process, for profiling.
func BenchmarkRun(b *testing.B) {
	for _, name := range []string{"l96-strong", "l96-weak"} {
		b.Run(name, func(b *testing.B) {
			args := []string{"run", testCase(name), "--out", b.TempDir()}
			for b.Loop() {
				require.Zero(b, command.Main(b.Context(), args, io.Discard, io.Discard), "exit status")
			}
		})
	}
}
