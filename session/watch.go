package session

import (
	"fmt"
	"time"

	"paradigm/recorder"
	"paradigm/session/internal/journal"
	"paradigm/stimuli"
)

// patience is how long a run that nobody attends waits for a lost amplifier.
const patience = 2 * time.Minute

// watch waits for one thing to happen, and deals with it. It reports whether
// that thing was the closing of done.
func (r *run) watch(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	case onset := <-r.onsets:
		r.began(onset)
	case command, attached := <-r.Commands:
		if attached {
			r.obey(command)
		} else {
			r.detach()
		}
	case key := <-r.stage.Keys():
		r.pressed(key)
	case notice, more := <-r.notices:
		if more {
			r.noticed(notice)
		} else {
			r.notices = nil
		}
	case news, more := <-r.live.news():
		r.decoded(news, more)
	case <-r.lineFailed:
		r.lineFailed = nil
		r.alarm(TriggerFailed, fmt.Sprintf("%v. Recording goes on, and events are placed by the clock from now on", r.line.port.Err()))
	case <-r.interrupted:
		r.interrupted = nil
		r.stop()
	case <-r.ticker.C:
		if r.phase != "" && time.Since(r.statusSent) >= time.Second {
			r.sendStatus()
		}
	}
	return false
}

// onStage has the main thread do a job, and keeps watch meanwhile.
func (r *run) onStage(job func() error) (err error) {
	done := make(chan struct{})
	r.jobs <- func() {
		defer close(done)
		err = job()
	}
	for !r.watch(done) {
	}
	return err
}

// until keeps watch until a condition holds, or the run is stopping.
func (r *run) until(condition func() bool) {
	for !r.stopping && !condition() {
		r.watch(nil)
	}
}

func (r *run) sleep(d time.Duration) {
	end := time.Now().Add(d)
	r.until(func() bool { return !time.Now().Before(end) })
}

// awaitProceed waits, with the stage idle, for the word to go on and for the
// end of any trouble. It does the work that cannot be done during a trial.
func (r *run) awaitProceed() {
	r.until(func() bool {
		r.markVoid()
		r.runTests()
		r.mendDisk()
		if r.Autostart && r.Commands == nil && !r.lostSince.IsZero() && time.Since(r.lostSince) > patience {
			r.fail(fmt.Errorf("the amplifier did not come back within %v; %s", patience, r.howToContinue()))
		}
		return r.proceed && !r.troubled()
	})
	r.proceed = false
}

// mendDisk finishes the recording on a disk that failed, and starts another
// where the experimenter says.
func (r *run) mendDisk() {
	if r.diskFailure == "" {
		return
	}
	r.endRecording()
	if r.Commands == nil {
		r.fail(fmt.Errorf("the disk takes no more, and what was recorded is kept; %s", r.howToContinue()))
	} else if study := r.carryOnInto; study != "" {
		r.carryOnInto = ""
		if err := r.beginRecording(study); err != nil {
			r.alarm(DiskFailed, err.Error())
			return
		}
		r.diskFailure = ""
		r.clear(DiskFailed, "Recording goes on in "+study)
	}
}

func (r *run) howToContinue() string {
	return fmt.Sprintf(`to show the trials that remain: paradigm run --continue "%s" --out STUDY`, r.outcome.Journal)
}

func (r *run) obey(c Command) {
	switch c.Action {
	case Start:
		r.proceed = r.proceed || r.phase == Checking
	case Resume:
		r.resume()
	case Pause:
		r.pauseAsked = r.phase == Running
	case Void:
		if r.phase != Finishing {
			r.voidLatest()
		}
	case Stop:
		r.stop()
	case TestTrigger, TestSound:
		if r.phase != Running {
			r.tests = append(r.tests, c.Action)
		}
	case Note:
		r.notes = append(r.notes, c.Text)
		r.writeNotes()
	case CarryOn:
		if r.diskFailure != "" {
			r.carryOnInto = c.Text
		}
	case DeleteLetter:
		r.live.deleteLetter()
	}
	r.sendStatus()
}

// resume is ignored during trouble, lest the run start by surprise when that ends.
func (r *run) resume() {
	r.pauseAsked = false
	r.proceed = r.proceed || r.phase != Checking && r.phase != Running && !r.troubled()
}

// detach goes on without the app, steered by the keys of the participant's window.
func (r *run) detach() {
	r.Commands = nil
	if r.phase == Checking || r.phase == Finishing || r.preview != "" {
		r.stop()
	}
}

// pressed lets one slip of a finger pause a run, but not end it.
func (r *run) pressed(key stimuli.Key) {
	switch {
	case key == stimuli.Space:
		if r.phase != Running {
			r.resume()
		}
	case (r.phase == Running || r.phase == Break) && !r.pauseAsked && r.preview == "":
		r.pauseAsked = true
	default:
		r.stop()
	}
	r.sendStatus()
}

func (r *run) noticed(n recorder.Notice) {
	switch n.Kind {
	case recorder.Stalled, recorder.Dropped:
		if r.lostSince.IsZero() {
			r.lostSince = time.Now()
		}
		r.voidAfter(n.Sample)
		r.alarm(AmplifierLost, n.Message)
	case recorder.Resumed:
		r.lostSince = time.Time{}
		// However short the loss, someone looks at the cap before the next trial.
		r.pauseAsked = r.pauseAsked || r.phase == Running && !r.Autostart
		r.clear(AmplifierLost, n.Message)
	case recorder.Lost:
		r.alarm(SamplesLost, n.Message)
	case recorder.Ended:
		if r.folder != nil { // Otherwise the replay starts again with the recording.
			r.outcome.Warnings = append(r.outcome.Warnings, n.Message)
			r.stop()
		}
	case recorder.DiskSlow:
		r.alarm(DiskSlow, n.Message)
	case recorder.DiskFailed:
		r.diskFailure = n.Message
		r.abortTrial()
		r.alarm(DiskFailed, n.Message)
	}
}

func (r *run) alarm(trouble Trouble, message string) {
	r.note(journal.Entry{Kind: journal.Alarm, Text: message})
	r.Updates(Update{Alarm: &Alarm{Trouble: trouble, Message: message}})
}

func (r *run) clear(trouble Trouble, message string) {
	r.note(journal.Entry{Kind: journal.Alarm, Text: message})
	r.Updates(Update{Alarm: &Alarm{Trouble: trouble, Message: message, Cleared: true}})
}
