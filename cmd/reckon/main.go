// Reckon runs data assimilation experiments that are described in YAML files. See "reckon --help".
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"syscall"

	"github.com/reckon-da/reckon/cmd/reckon/internal/command"
)

func main() {
	if os.Getenv("GOGC") == "" {
		paceCollector(struct{}{})
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(command.Main(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// paceCollector lets the heap grow by 16 MB plus a quarter before the next collection, and runs again after it.
// Go's default collects several times during a run of milliseconds, and lets a run of gigabytes double.
func paceCollector(struct{}) {
	const headroom, smallestHeap = 16 << 20, 4 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(25 + int(100*headroom/max(live[0].Value.Uint64(), smallestHeap)))
	runtime.AddCleanup(new(*int), paceCollector, struct{}{})
}
