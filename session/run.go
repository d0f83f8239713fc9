package session

import (
	"context"
	"errors"
	"slices"
	"time"

	"paradigm/recorder"
	"paradigm/session/internal/archive"
	"paradigm/session/internal/journal"
	"paradigm/stimuli"
)

// Control connects a run to whoever watches it. Every field may be left out.
type Control struct {
	// Commands steers the run. With it, the run checks its equipment until Start.
	// Closing it before Start ends the run; closing it later does not.
	Commands <-chan Command
	// Updates is called from several goroutines, and must not wait.
	Updates func(Update)
	// Decoder is Config.Model, loaded.
	Decoder Decoder
}

// run is a session under way. One goroutine owns all of it, and hands the main
// thread only the calls on the stage; so nothing here is locked, and nothing
// that this goroutine waits for can hold up a cue.
type run struct {
	Config
	Control
	script
	equipment

	// What the run waits on. A channel is nil once it has nothing more to say.
	jobs        chan func()
	interrupted <-chan struct{}
	lineFailed  <-chan struct{}
	notices     <-chan recorder.Notice
	onsets      chan stimuli.Onset
	ticker      *time.Ticker

	// folder and log are nil while nothing is recorded.
	folder *archive.Folder
	log    *journal.Writer
	// live is nil without a model, and spelling unless that model spells.
	live     *live
	spelling *spelling
	// delays run from a decision's last sample to its being shown.
	delays []time.Duration

	// queue holds the trials yet to show, and shown those of this recording.
	queue []int
	shown []*shownTrial
	// current is the trial on the stage, which abort ends.
	current *shownTrial
	abort   context.CancelFunc

	phase                    Phase
	proceed, pauseAsked      bool
	voidToMark, stopping     bool
	lostSince, statusSent    time.Time
	diskFailure, carryOnInto string
	notes                    []string
	tests                    []Action

	voided  int
	failure error
	outcome Outcome
}

// Run runs a session, and returns when its files are finished. It must be
// called on the main thread. Whatever is wrong with the equipment is reported
// before the participant sees anything. Ending ctx ends the run cleanly.
func Run(ctx context.Context, c Config, control Control) (Outcome, error) {
	r := &run{Config: c.seeded(), Control: control}
	if r.Updates == nil {
		r.Updates = func(Update) {}
	}
	// With no window and no app, there is nobody to wait for.
	r.Autostart = r.Autostart || r.Rig.Display == stimuli.None && r.Commands == nil
	defer r.close()
	if err := r.prepare(ctx); err != nil {
		r.fail(err)
		r.conclude()
		return r.outcome, err
	}

	r.ticker = time.NewTicker(tick)
	defer r.ticker.Stop()
	go func() {
		defer close(r.jobs)
		r.conduct()
	}()
	poll := time.NewTicker(tick)
	defer poll.Stop()
	for {
		select {
		case job, more := <-r.jobs:
			if !more {
				return r.outcome, r.failure
			}
			job()
		case <-poll.C:
			r.stage.Poll()
		}
	}
}

// tick is how often the window's events and the run's conditions are looked at.
const tick = 20 * time.Millisecond

func (r *run) prepare(ctx context.Context) (err error) {
	if r.preview == "" {
		if err := r.Check(); err != nil {
			return err
		}
	}
	if r.script, err = r.Config.script(); err != nil {
		return err
	}
	r.queue = slices.Clone(r.order)
	if r.protocol != nil {
		if err := CanDraw(r.protocol, nil); err != nil { // The stage checks the plan's own texts.
			return err
		}
	}
	if r.preview == "" {
		if err := checkPlace(r.Study, r.Subject, r.Session, 0); err != nil {
			return err
		}
	}
	if err := r.open(ctx, r.Config, r.script); err != nil {
		return err
	}
	if r.amplifier != nil {
		if err := checkDisk(r.Study, r.bytesNeeded()); err != nil {
			return err
		}
		r.notices = r.amplifier.Notices()
	}
	if err := r.prepareLive(); err != nil {
		return err
	}
	if r.Speak {
		if err := r.prepareSpelling(); err != nil {
			return err
		}
	}
	r.jobs = make(chan func())
	r.interrupted, r.lineFailed = ctx.Done(), r.line.failed()
	return nil
}

// conduct is the run from its check to its farewell.
func (r *run) conduct() {
	if r.preview != "" {
		r.showPreview()
		r.conclude()
		return
	}
	r.announce()
	if r.amplifier != nil && r.Commands != nil {
		defer r.monitor()()
	}
	if r.Commands != nil && !r.Autostart {
		r.setPhase(Checking)
		r.awaitProceed()
	}
	if !r.stopping {
		r.fail(r.beginRecording(r.Study))
	}
	if !r.stopping {
		if r.Speak {
			r.spell()
		} else {
			r.showTrials()
		}
	}
	completed := !r.stopping
	r.setPhase(Finishing)
	r.endRecording()
	r.conclude()
	if completed && r.protocol != nil {
		r.farewell()
	}
}

func (r *run) close() {
	if r.live != nil && r.live.outlet != nil {
		_ = r.live.outlet.Close()
	}
	if r.spelling != nil && r.spelling.voice != nil {
		r.spelling.voice.Close()
	}
	r.equipment.close()
}

// announce sends the Layout.
func (r *run) announce() {
	warnings := slices.Concat(r.layout.Warnings, r.stage.Info().Warnings)
	if r.amplifier != nil && !r.line.recorded && r.line.port != nil && !r.Rig.replays() {
		warnings = append(warnings, "this amplifier records no trigger line, so events are placed by the clock")
	}
	if r.Rig.Source == none && !r.line.recorded {
		warnings = append(warnings, "with no source and no trigger output, no recording can be joined to this run")
	}
	r.Updates(Update{Layout: &Layout{RateHz: r.layout.RateHz, Channels: r.electrodes(), Warnings: warnings}})
}

// fail ends the run with an error, if there is one.
func (r *run) fail(err error) {
	if err != nil {
		r.failure = errors.Join(r.failure, err)
		r.stop()
	}
}

func (r *run) stop() {
	r.stopping = true
	r.abortTrial()
}

// conclude sends the Outcome.
func (r *run) conclude() {
	r.outcome.Done, r.outcome.Total = r.progress()
	if r.failure != nil {
		r.outcome.Failure = r.failure.Error()
	}
	r.outcome.Delay = summarize(r.delays)
	r.outcome.add(archive.Finished{})
	outcome := r.outcome
	r.Updates(Update{Outcome: &outcome})
}

// add takes in a finished recording. It leaves no list nil, so that JSON has no nulls.
func (o *Outcome) add(finished archive.Finished) {
	o.Recordings = append([]string{}, o.Recordings...)
	o.Warnings = append(append([]string{}, o.Warnings...), finished.Warnings...)
	if finished.Recording != "" {
		o.Recordings = append(o.Recordings, finished.Recording)
	}
}

// progress counts the trials that will be decoded.
func (r *run) progress() (done, total int) {
	total = r.count(r.order)
	done = total - r.count(r.queue)
	if t := r.current; t != nil && !t.void && !t.Practice {
		done--
	}
	return done, total
}

func (r *run) setPhase(phase Phase) {
	r.phase = phase
	r.sendStatus()
}

func (r *run) sendStatus() {
	status := Status{Phase: r.phase, Left: r.length(r.queue), PauseAsked: r.pauseAsked, Voided: r.voided}
	status.Done, status.Total = r.progress()
	status.Left = r.scaled(status.Left)
	if t := r.current; t != nil {
		status.Class, status.Practice = t.Class, t.Practice
		status.Left += max(0, time.Until(t.end))
	}
	r.statusSent = time.Now()
	r.Updates(Update{Status: &status})
}
