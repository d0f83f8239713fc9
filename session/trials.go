package session

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"paradigm/eeg"
	"paradigm/protocol"
	"paradigm/session/internal/journal"
	"paradigm/stimuli"
)

// shownTrial is one showing of a trial of the plan.
type shownTrial struct {
	protocol.Trial
	// number counts from 1 in the recording; index is the place in the plan.
	number, index int
	start, end    time.Time
	// endSample is the amplifier's, once the trial is done.
	endSample   int
	begun, void bool
	predicted   string
}

// linkDelay is how much later than the clock says a trial may lie in the stream.
const linkDelay = 100 * time.Millisecond

// showTrials shows the instructions, then the queue with its breaks and pauses.
func (r *run) showTrials() {
	r.hold(Instructions, r.protocol.Instructions)
	begun := map[int]bool{}
	for !r.stopping {
		if len(r.queue) == 0 {
			// The last trial can still be made void while this shows.
			r.say(r.protocol.AtEnd)
			if r.sleep(r.scaled(rest / 2)); len(r.queue) == 0 {
				return
			}
			r.pauseAsked = r.pauseAsked || !r.Autostart
		}
		next := r.queue[0]
		switch {
		case r.mustPause():
			r.interlude(Paused, r.protocol.InPause)
		case r.plan.Trials[next].BreakBefore && len(begun) > 0 && !begun[next]:
			begun[next] = true
			text := r.protocol.AtBreak
			if next > 0 && r.plan.Trials[next-1].Practice {
				text = r.protocol.AfterPractice
			}
			r.interlude(Break, text)
		default:
			begun[next] = true
			r.queue = r.queue[1:]
			r.markVoid()
			r.showTrial(next)
		}
	}
}

func (r *run) mustPause() bool { return r.pauseAsked || r.troubled() }

// troubled is true while nothing could be recorded.
func (r *run) troubled() bool { return !r.lostSince.IsZero() || r.diskFailure != "" }

func (r *run) showTrial(index int) {
	t := &shownTrial{Trial: r.plan.Trials[index], number: len(r.shown) + 1, index: index}
	t.start = time.Now()
	t.end = t.start.Add(r.scaled(t.Length))
	r.shown = append(r.shown, t)
	r.note(trialEntry(t.Trial, t.number, index, 0))

	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	r.current, r.abort, r.onsets = t, cancel, make(chan stimuli.Onset, len(t.Cues))
	r.setPhase(Running)
	var result stimuli.Result
	onsets := r.onsets
	err := r.onStage(func() (err error) {
		result, err = r.stage.Present(ctx, t.Trial, r.line.send, onsets)
		return err
	})
	// Present returns a little early, so that the next trial can follow on exactly.
	if err == nil && !r.followsOn() {
		r.settle(ctx)
	}
	for len(onsets) > 0 {
		r.began(<-onsets)
	}
	switch {
	case err == nil:
		if r.amplifier != nil {
			t.endSample = r.amplifier.SampleAt(result.End.Add(linkDelay))
		}
		r.note(journal.Entry{Kind: journal.Done, Trial: t.number})
	case ctx.Err() == nil:
		r.fail(err)
	}
	r.current, r.abort, r.onsets = nil, nil, nil
	r.flag(t, result.LateFrames, "late frames")
	r.flag(t, result.Underruns, "sound underruns")
	if t.void {
		r.settle(ctx)
		r.markVoid()
		r.sleep(r.scaled(rest / 4))
	} else {
		r.showFeedback(t)
	}
}

// settle waits for the end of the latest trial.
func (r *run) settle(ctx context.Context) {
	_ = r.onStage(func() error {
		r.stage.Settle(ctx)
		return nil
	})
}

// followsOn reports whether the next trial comes with nothing before it.
func (r *run) followsOn() bool {
	return len(r.queue) > 0 && !r.plan.Trials[r.queue[0]].BreakBefore && !r.mustPause() && !r.voidToMark && !r.givesFeedback()
}

// began journals a cue of the current trial.
func (r *run) began(onset stimuli.Onset) {
	t := r.current
	t.begun = true
	cue := t.Cues[onset.Cue]
	entry := cueEntry(cue, t.number, onset.At.Sub(r.epoch))
	if cue.Code != 0 {
		entry.Time, entry.Unsent = onset.Sent.Sub(r.epoch), r.line.unsent()
		if reason, late := lateTrigger(cue.Code, onset); late && r.speed() == 1 {
			r.note(journal.Entry{Kind: journal.Flag, Trial: t.number, Text: reason})
		}
	} else if r.Rig.Source == simulated {
		entry.Medium = "" // The simulated sensors see only the cues that have a code.
	}
	r.note(entry)
	r.tellLive(entry)
	if cue.Show != nil {
		r.Updates(Update{Screen: &Screen{Trial: t.index, Cue: onset.Cue}})
	}
}

// lateTrigger reports a code that left over a millisecond after its cue, as when
// the computer stalls while the sound card plays on.
func lateTrigger(code int, onset stimuli.Onset) (reason string, late bool) {
	delay := onset.Sent.Sub(onset.At)
	return fmt.Sprintf("code %d left %.1f ms after its cue began", code, delay.Seconds()*1000), delay > time.Millisecond
}

func (r *run) flag(t *shownTrial, count int, what string) {
	if count > 0 {
		r.note(journal.Entry{Kind: journal.Flag, Trial: t.number, Text: fmt.Sprintf("%s: %d", what, count)})
	}
}

// void cancels a trial, and queues it to be shown again unless it was practice.
func (r *run) void(t *shownTrial) {
	if t.void {
		return
	}
	t.void, r.voidToMark = true, true
	r.voided++
	r.note(journal.Entry{Kind: journal.Void, Trial: t.number})
	if !t.Practice {
		r.queue = append(r.queue, t.index)
	}
}

// voidLatest makes void the trial that the participant saw last. Where the next
// is on the stage but has not begun, that is put back, so that the void code
// follows the right one.
func (r *run) voidLatest() {
	for _, t := range slices.Backward(r.shown) {
		if t.begun {
			r.void(t)
			return
		}
		r.abortTrial()
	}
}

// markVoid sends the void code, which waits until no cue can collide with it.
func (r *run) markVoid() {
	if r.voidToMark {
		r.voidToMark = false
		r.mark(eeg.CodeVoid)
	}
}

// abortTrial ends the trial on the stage at once, as void.
func (r *run) abortTrial() {
	if r.current != nil {
		r.void(r.current)
		r.abort()
	}
}

// voidAfter makes void every trial that had not ended by a sample of the amplifier.
func (r *run) voidAfter(sample int) {
	for _, t := range slices.Backward(r.shown) {
		if t != r.current && t.endSample < sample {
			break
		}
		r.void(t)
	}
	r.abortTrial()
}

// interlude is a pause or a break.
func (r *run) interlude(phase Phase, text string) {
	r.settle(context.Background())
	r.markVoid()
	r.mark(eeg.CodePause)
	r.hold(phase, text)
}

// hold shows a text until it is time to go on, then leaves a moment to settle.
func (r *run) hold(phase Phase, text string) {
	// A pause that someone asked for waits for them, even in a run that starts by itself.
	waits := !r.Autostart || r.pauseAsked
	r.pauseAsked, r.proceed = false, !waits
	r.setPhase(phase)
	// Where there is an app, ending a pause is for the experimenter.
	if waits && (phase != Paused || r.Commands == nil) {
		text += "\n\n" + r.goOn()
	}
	r.say(strings.TrimSpace(text))
	if phase == Instructions {
		r.announce() // The display is measured when it first shows something.
	}
	if !waits {
		r.sleep(r.scaled(rest))
	}
	r.awaitProceed()
	if r.stopping {
		return
	}
	if phase != Instructions {
		r.mark(eeg.CodeResume)
	}
	r.setPhase(Running)
	r.say(" ")
	r.sleep(r.scaled(rest / 2))
}

// goOn asks for the space bar.
func (r *run) goOn() string {
	if r.protocol == nil {
		return "Press the space bar to go on."
	}
	return r.protocol.GoOn
}

// say shows the participant a text.
func (r *run) say(text string) {
	r.fail(r.onStage(func() error { return r.stage.Message(text) }))
	r.Updates(Update{Screen: &Screen{Message: text + " "}})
}

// farewell leaves the last message up: until a key where the participant's
// window is all there is, and briefly where the app is about to show the result.
func (r *run) farewell() {
	switch {
	case r.Autostart:
	case r.Commands != nil:
		r.sleep(r.scaled(rest))
	default:
		r.say(r.protocol.AtEnd + "\n\n" + r.goOn())
		r.proceed = false
		r.until(func() bool { return r.proceed })
	}
}

// showPreview shows one trial of the class asked for.
func (r *run) showPreview() {
	index := slices.IndexFunc(r.plan.Trials, func(t protocol.Trial) bool { return t.Class == r.preview })
	r.order, r.queue = nil, nil
	r.showTrial(max(index, 0))
	r.queue = nil
}
