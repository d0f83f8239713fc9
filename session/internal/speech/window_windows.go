package speech

import (
	"syscall"

	"golang.org/x/sys/windows"
)

// windowless keeps an engine from opening a console over the participant's screen,
// as it would in a run that has none to share.
func windowless() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.CREATE_NO_WINDOW}
}
