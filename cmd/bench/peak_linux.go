package main

import (
	"os"
	"os/exec"
	"runtime/debug"
	"syscall"
)

// runMeasured runs a command and returns its peak resident memory.
func runMeasured(cmd *exec.Cmd) (int64, error) {
	// A child inherits the peak of its parent, so that is first brought down to what is in use.
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // otherwise small peaks read too high
	if err := cmd.Run(); err != nil {
		return 0, err
	}
	return int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) << 10, nil
}
