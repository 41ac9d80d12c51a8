// Reckon runs data assimilation experiments that are described in YAML files. See "reckon --help".
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/reckon-da/reckon/cmd/reckon/internal/command"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(command.Main(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
