//go:build !windows

package speech

import "syscall"

func windowless() *syscall.SysProcAttr { return nil }
