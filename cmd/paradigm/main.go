// Paradigm runs imagined-speech EEG sessions, records them, and says whether
// they can be decoded. With no arguments it opens the app; see docs/commands.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	_ "paradigm/cmd/paradigm/internal/locale"
)

// version is set when a release is built.
var version = "dev"

// Windows of both kinds, the app's and the participant's, need the main thread.
func init() { runtime.LockOSThread() }

func main() { os.Exit(execute(os.Args[1:])) }

// execute runs one command line, and returns the exit status.
func execute(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	// Where ending cleanly hangs, as on a dead disk, a later signal has its usual force.
	context.AfterFunc(ctx, func() { time.AfterFunc(5*time.Second, stop) })

	root, started := rootCommand()
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case !*started || errors.As(err, new(usageError)):
		fmt.Fprintf(os.Stderr, "paradigm: %v\nSee '%s --help'.\n", err, cmd.CommandPath())
		return 2
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "paradigm: cancelled")
	default:
		fmt.Fprintln(os.Stderr, "paradigm:", err)
	}
	return 1
}
