// Package speech says words aloud through the system's own speech engine. A word
// reaches the engine on its standard input, and is never part of a command line.
package speech

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"strings"
	"time"
)

// engine is a command that speaks its standard input.
type engine struct {
	program string
	args    []string
}

func engines(system string) (known []engine, remedy string) {
	switch system {
	case "windows":
		const script = `Add-Type -AssemblyName System.Speech; ` +
			`(New-Object System.Speech.Synthesis.SpeechSynthesizer).Speak([Console]::In.ReadToEnd())`
		return []engine{{"powershell", []string{"-NoProfile", "-NonInteractive", "-Command", script}}, {"espeak-ng", []string{"--stdin"}}},
			"turn on Windows PowerShell, or install eSpeak NG"
	case "darwin":
		return []engine{{"say", []string{"-f", "-"}}}, "restore the system's say command"
	}
	return []engine{{"espeak-ng", []string{"--stdin"}}, {"espeak", []string{"--stdin"}}},
		"install espeak-ng (on Debian and Ubuntu: sudo apt install espeak-ng)"
}

// wordLimit ends an engine that hangs.
const wordLimit = 20 * time.Second

// Voice speaks words one after another.
type Voice struct {
	words  chan string
	failed chan error
	done   chan struct{}
}

// Open finds a speech engine, or says what to install.
func Open() (*Voice, error) {
	known, remedy := engines(runtime.GOOS)
	for _, e := range known {
		if path, err := exec.LookPath(e.program); err == nil {
			v := &Voice{words: make(chan string, 64), failed: make(chan error, 1), done: make(chan struct{})}
			go v.speak(engine{path, e.args})
			return v, nil
		}
	}
	return nil, errors.New("words are shown but not spoken, as there is no speech engine; " + remedy)
}

func (v *Voice) speak(e engine) {
	defer close(v.done)
	for word := range v.words {
		ctx, cancel := context.WithTimeout(context.Background(), wordLimit)
		cmd := exec.CommandContext(ctx, e.program, e.args...)
		cmd.SysProcAttr = windowless()
		// Engines spell out capitals, and read what is in [[ ]] as their own commands.
		cmd.Stdin = strings.NewReader(strings.NewReplacer("[", " ", "]", " ").Replace(strings.ToLower(word)) + "\n")
		if err := cmd.Run(); err != nil && len(v.failed) == 0 {
			v.failed <- fmt.Errorf("%s could not speak (%w); check the sound device. The text still shows", e.program, err)
		}
		cancel()
	}
}

// Say queues a word, and does not wait. It returns the failure of an earlier word, if any.
func (v *Voice) Say(word string) error {
	select {
	case v.words <- word:
	default: // A rehearsal can spell faster than anyone speaks.
	}
	select {
	case err := <-v.failed:
		return err
	default:
		return nil
	}
}

// Close lets the queued words finish, for a few seconds at most.
func (v *Voice) Close() {
	close(v.words)
	select {
	case <-v.done:
	case <-time.After(5 * time.Second):
	}
}
