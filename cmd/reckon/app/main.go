package app

import (
	"context"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"syscall"

	"github.com/reckon-da/reckon/cmd/reckon/internal/command"
	"github.com/reckon-da/reckon/cmd/reckon/internal/program"
)

// Main runs the command line in os.Args and exits: with 0 when the work is done, 1 when it failed or was interrupted,
// and 2 for bad input. Help and messages use the name of the executable.
//
// It handles Ctrl-C and SIGTERM, and paces the garbage collector unless GOGC is set. Built with the tag mpi,
// its run command joins the job that it was launched in.
func Main() {
	program.Name = strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")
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
