package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"paradigm/analysis"
)

// usageError is a mistake in the command line. It exits with status 2.
type usageError struct{ error }

func usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// printJSON writes a result to standard output.
func printJSON[T any](result T) error {
	out := json.NewEncoder(os.Stdout)
	out.SetIndent("", "  ")
	out.SetEscapeHTML(false)
	return out.Encode(result)
}

// warn writes warnings to standard error.
func warn(warnings ...string) {
	for _, w := range warnings {
		fmt.Fprintln(os.Stderr, "warning:", printable(w))
	}
}

// printable keeps a file's own text from steering the terminal or breaking a table.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// progress shows a bar on standard error where that is a terminal, and
// otherwise one line a stage. The zero value is ready, and safe for concurrent use.
type progress struct {
	mu    sync.Mutex
	bar   *progressbar.ProgressBar
	stage string
}

const progressSteps = 1000

// set shows that a fraction, from 0 to 1, of the named stage is done.
func (p *progress) set(stage string, fraction float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	changed := stage != p.stage
	p.stage = stage
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		if changed {
			fmt.Fprintln(os.Stderr, stage)
		}
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(progressSteps, progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetWidth(30), progressbar.OptionSetPredictTime(false),
			progressbar.OptionThrottle(50*time.Millisecond))
	}
	p.bar.Describe(stage)
	// A bar that reaches its end cannot start again for the next stage.
	_ = p.bar.Set(min(int(fraction*progressSteps), progressSteps-1))
}

// follow shows how far an analysis is.
func (p *progress) follow(a analysis.Progress) {
	p.set(a.Stage, float64(a.Done)/float64(max(a.Total, 1)))
}

// clear removes the bar, so that text can follow. A later set brings it back.
func (p *progress) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}
