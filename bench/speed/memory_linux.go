package main

import (
	"fmt"
	"os"
	"strings"
	"syscall"
)

// peakSoFar is the most memory that a running process has held, in MB.
func peakSoFar(pid int) (mb float64) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kb float64
	_, _ = fmt.Sscan(rest, &kb)
	return kb / 1024
}

// peakOf is the most memory that an ended process held, in MB.
func peakOf(state *os.ProcessState) (mb float64) {
	return float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024
}
