//go:build !linux

package main

import "os/exec"

// runMeasured runs a command. Peak memory is measured only on Linux.
func runMeasured(cmd *exec.Cmd) (int64, error) { return 0, cmd.Run() }
