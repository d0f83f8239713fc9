package session

import (
	"cmp"
	"context"
	"image/color"
	"slices"
	"time"

	"paradigm/eeg"
	"paradigm/protocol"
	"paradigm/recorder"
	"paradigm/session/internal/board"
	"paradigm/stimuli"
)

// equipment is a rig with its devices open.
type equipment struct {
	// epoch is the zero of the times in the journal and the clock file.
	epoch time.Time
	line  *line
	// amplifier is nil, and layout zero, where the vendor's program records.
	amplifier *recorder.Amplifier
	layout    recorder.Layout
	stage     *stimuli.Stage
}

// open opens every device that a script needs, and shows the participant
// nothing. It runs on the main thread. What it opened is closed by close, even after an error.
func (e *equipment) open(ctx context.Context, c Config, s script) (err error) {
	e.epoch = recorder.Now()
	if e.line, err = openLine(c.Rig); err != nil {
		return err
	}
	if c.Rig.Source != none {
		if e.amplifier, e.layout, err = connect(ctx, c, s, e.epoch); err != nil {
			return err
		}
		e.line.wire(c.Rig, e.amplifier)
	}
	if e.line.port != nil {
		if err := e.line.port.Config().Check(e.layout.RateHz, closestCodes(s.plan)); err != nil {
			return err
		}
	}
	e.stage, err = stimuli.Open(stageOptions(c, s, e.line.gap))
	return err
}

func (e *equipment) close() {
	// Each device has said what was wrong with it while that mattered.
	if e.stage != nil {
		e.stage.Close()
	}
	if e.amplifier != nil {
		_ = e.amplifier.Close()
	}
	_ = e.line.close()
}

// now is the present, as the journal has it.
func (e *equipment) now() time.Duration { return recorder.Now().Sub(e.epoch) }

// electrodes are the amplifier's channels without Status.
func (e *equipment) electrodes() []eeg.Channel {
	return e.layout.Channels[:max(0, len(e.layout.Channels)-1)]
}

// connect opens the rig's amplifier, and gives its layout with the rig's channel types.
func connect(ctx context.Context, c Config, s script, epoch time.Time) (*recorder.Amplifier, recorder.Layout, error) {
	options := recorder.Options{Epoch: epoch, Speed: c.speed(), ReplayOnce: c.Model != ""}
	rig, err := c.Rig, error(nil)
	switch {
	case rig.Source == simulated:
		// The simulator has the lab's cap and sensors, and other channels of its own.
		rig = Rig{}
		options.Simulation, err = simulation(c, s)
	case rig.replays():
		rig = Rig{}
	default:
		var names []string
		names, err = rig.names()
		for _, name := range names {
			options.Channels = append(options.Channels, eeg.Channel{
				Name: name, Type: cmp.Or(rig.typeOf(name), eeg.GuessType(name)), Unit: eeg.Microvolt,
			})
		}
	}
	if err != nil {
		return nil, recorder.Layout{}, err
	}
	amplifier, err := recorder.Connect(ctx, c.Rig.Source, options)
	if err != nil {
		return nil, recorder.Layout{}, err
	}
	layout := amplifier.Layout()
	layout.Channels = slices.Clone(layout.Channels)
	if err := rig.applyTypes(layout.Channels); err != nil {
		_ = amplifier.Close()
		return nil, layout, err
	}
	return amplifier, layout, nil
}

func stageOptions(c Config, s script, gap time.Duration) stimuli.Options {
	return stimuli.Options{
		Display: c.Rig.Display, Sound: c.Rig.Sound, Windowed: c.Rig.Windowed,
		Patch: c.Rig.Photodiode != "", Marker: c.Rig.AudioSensor != "",
		ScreenLag: milliseconds(c.Rig.ScreenLagMs), SoundLag: milliseconds(c.Rig.SoundLagMs),
		Now: recorder.Now, Gap: gap, Speed: c.speed(), Background: s.background(), Plan: s.plan,
	}
}

func (s script) background() color.Color {
	if s.protocol == nil {
		return board.Background
	}
	return s.protocol.Background
}

// closestCodes is the least time between two codes of a plan, whichever trial
// follows which; 0 if it has no codes.
func closestCodes(plan *protocol.Plan) time.Duration {
	var between, heads, tails []time.Duration
	for _, trial := range plan.Trials {
		last := time.Duration(-1)
		for _, cue := range trial.Cues {
			if cue.Code == 0 {
				continue
			}
			if last < 0 {
				heads = append(heads, cue.At)
			} else {
				between = append(between, cue.At-last)
			}
			last = cue.At
		}
		if last >= 0 {
			tails = append(tails, trial.Length-last)
		}
	}
	if len(heads) == 0 {
		return 0
	}
	return slices.Min(append(between, slices.Min(tails)+slices.Min(heads)))
}
