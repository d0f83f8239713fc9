//go:build unix

package session

import "syscall"

// ownProcessGroup keeps the signals of the app's terminal away from a run.
func ownProcessGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
