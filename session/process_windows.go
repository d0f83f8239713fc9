package session

import (
	"syscall"

	"golang.org/x/sys/windows"
)

// ownProcessGroup keeps the closing of the app's console away from a run.
func ownProcessGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP | windows.DETACHED_PROCESS}
}
