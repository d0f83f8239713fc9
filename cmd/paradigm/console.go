package main

import (
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"paradigm/session"
)

// console shows a run on standard error. A terminal that is slow or stopped
// holds up only its goroutine, never the run.
type console struct {
	updates chan session.Update
	done    chan struct{}
	bar     progress
	warned  map[string]bool
	text    string
}

func newConsole() *console {
	signal.Ignore(syscall.SIGPIPE) // A reader that has gone must not end the run.
	c := &console{updates: make(chan session.Update, 4096), done: make(chan struct{}), warned: map[string]bool{}}
	go func() {
		defer close(c.done)
		defer c.bar.clear()
		for u := range c.updates {
			c.show(u)
		}
	}()
	return c
}

func (c *console) post(u session.Update) {
	select {
	case c.updates <- u:
	default:
	}
}

func (c *console) close() {
	close(c.updates)
	<-c.done
}

func (c *console) show(u session.Update) {
	switch {
	case u.Layout != nil:
		for _, w := range u.Layout.Warnings {
			if !c.warned[w] {
				c.warned[w] = true
				c.say("warning: %s", printable(w))
			}
		}
	case u.Status != nil:
		c.bar.set(describeStatus(*u.Status), float64(u.Status.Done)/float64(max(1, u.Status.Total)))
	case u.Alarm != nil && u.Alarm.Cleared:
		c.say("%s", u.Alarm.Message)
	case u.Alarm != nil:
		c.say("\aALARM: %s", u.Alarm.Message)
	case u.Prediction != nil:
		p := u.Prediction
		c.say("Decoded %s as %s (%.0f%% sure, %v after its last sample arrived)", p.Class, p.Predicted, 100*p.Confidence, p.Delay.Round(100*time.Microsecond))
	case u.Spelling != nil && u.Spelling.Text != c.text:
		c.text = u.Spelling.Text
		c.say("Text: %s", c.text)
	}
}

func (c *console) say(format string, args ...any) {
	c.bar.clear()
	fmt.Fprintf(os.Stderr, format+"\n", args...)
}

func describeStatus(s session.Status) string {
	switch s.Phase {
	case session.Instructions:
		return "Instructions"
	case session.Paused:
		return "Paused"
	case session.Break:
		return "Break"
	case session.Finishing:
		return "Finishing the files"
	}
	switch {
	case s.Practice:
		return "Practice"
	case s.Total == 0:
		return "Running"
	}
	return fmt.Sprintf("Trial %d of %d", min(s.Done+1, s.Total), s.Total)
}

// printOutcome says where a run's files are, and what remains to be done.
func printOutcome(o session.Outcome) {
	for _, path := range o.Recordings {
		fmt.Println(path)
	}
	if len(o.Recordings) == 0 {
		fmt.Println(o.Journal)
	}
	if s := o.Spelling; s != nil {
		fmt.Printf("%s\n%.1f characters a minute, %.1f%% wrong, %.1f bits a minute\n", s.Text, s.CharactersPerMinute, 100*s.ErrorRate, s.BitsPerMinute)
	}
	if o.Done < o.Total {
		fmt.Printf("%d of %d trials were completed. To show the rest: paradigm run --continue \"%s\"\n", o.Done, o.Total, o.Journal)
	}
}
