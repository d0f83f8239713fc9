package session

import (
	"context"
	"fmt"
	"strings"
	"time"

	"paradigm/eeg"
	"paradigm/recorder"
	"paradigm/stimuli"
)

// Health is the verdict on one part of a rig.
type Health string

// The verdicts. A Doubtful part can run a session, with the limit stated.
const (
	Healthy  Health = "ok"
	Doubtful Health = "warning"
	Broken   Health = "failed"
)

// Finding is the state of one part of a rig.
type Finding struct {
	// Part is display, sound, trigger, amplifier or disk.
	Part   string `json:"part"`
	Health Health `json:"status"`
	Detail string `json:"detail"`
}

// Doctor tries each part of a rig, and the disk of a study. It shows a window
// and plays a tone, and must be called on the main thread.
func Doctor(ctx context.Context, rig Rig, study string) []Finding {
	c := Config{Protocol: "flash", Trials: 1, Rig: rig}
	s, err := c.script()
	if err != nil {
		return []Finding{{"display", Broken, err.Error()}}
	}
	e := &equipment{epoch: recorder.Now()}
	defer e.close()
	display, sound := examineDisplay(c, s), examineSound(rig)
	amplifier := e.examineAmplifier(ctx, c, s)
	return []Finding{display, sound, e.examineTrigger(rig), amplifier, examineDisk(study, e.layout)}
}

func finding(part, detail string, doubts ...string) Finding {
	if len(doubts) == 0 {
		return Finding{part, Healthy, detail}
	}
	return Finding{part, Doubtful, detail + "; " + strings.Join(doubts, "; ")}
}

func examineDisplay(c Config, s script) Finding {
	stage, err := stimuli.Open(stageOptions(c, s, 0))
	if err == nil {
		defer stage.Close()
		err = stage.Message("Checking the display")
	}
	if err != nil {
		return Finding{"display", Broken, err.Error()}
	}
	info := stage.Info()
	detail := fmt.Sprintf("%s, %d x %d", info.Display, info.Width, info.Height)
	if info.FrameLocked {
		detail += fmt.Sprintf(", cues locked to its %.2f Hz", info.RefreshHz)
	}
	return finding("display", detail, info.Warnings...)
}

func examineSound(rig Rig) Finding {
	if rig.Sound == none {
		return finding("sound", "none", "sounds are not played")
	}
	stage, err := stimuli.Open(stimuli.Options{Display: stimuli.None})
	if err == nil {
		defer stage.Close()
		err = stage.TestSound()
	}
	if err != nil {
		// Protocols without sound can still run.
		return Finding{"sound", Doubtful, err.Error()}
	}
	time.Sleep(700 * time.Millisecond)
	return finding("sound", "played a tone on the default device")
}

const noRig = "none is chosen; set a rig up in the app, or give "

func (e *equipment) examineAmplifier(ctx context.Context, c Config, s script) Finding {
	switch c.Rig.Source {
	case "":
		return Finding{"amplifier", Doubtful, noRig + "--source"}
	case none:
		return finding("amplifier", "the vendor's program records")
	}
	var err error
	if e.amplifier, e.layout, err = connect(ctx, c, s, e.epoch); err != nil {
		return Finding{"amplifier", Broken, err.Error()}
	}
	time.Sleep(1500 * time.Millisecond) // Quality is measured over a second.
	detail := fmt.Sprintf("%s, %d channels at %g Hz", e.layout.Device, len(e.electrodes()), e.layout.RateHz)
	return finding("amplifier", detail, append(qualityDoubts(e.amplifier.Quality()), e.layout.Warnings...)...)
}

func qualityDoubts(q Quality) (doubts []string) {
	if q.CMSOutOfRange {
		doubts = append(doubts, "CMS is out of range")
	}
	if q.BatteryLow {
		doubts = append(doubts, "the battery is low")
	}
	for _, state := range []recorder.State{Railing, Flat, Mains, Noisy} {
		var names []string
		for _, c := range q.Channels {
			if c.State == state {
				names = append(names, c.Name)
			}
		}
		if len(names) > 0 {
			doubts = append(doubts, fmt.Sprintf("%s: %s", state, strings.Join(names, " ")))
		}
	}
	return doubts
}

func (e *equipment) examineTrigger(rig Rig) Finding {
	if rig.Trigger == "" && rig.Source != simulated {
		return Finding{"trigger", Doubtful, noRig + "--trigger"}
	}
	var err error
	if e.line, err = openLine(rig); err == nil && e.line.port != nil {
		err = e.line.port.Config().Check(e.layout.RateHz, 0)
	}
	if err != nil {
		return Finding{"trigger", Broken, err.Error()}
	}
	if e.amplifier != nil {
		e.line.wire(rig, e.amplifier)
	} else if rig.Source != none && e.line.port != nil {
		return finding("trigger", rig.Trigger+" is open", "with no amplifier, no code can be seen to come back")
	}
	echo := testLine(e.line, e.amplifier, func(code int) {
		e.line.send(byte(code))
		time.Sleep(max(e.line.gap, 50*time.Millisecond))
	})
	switch {
	case echo.Seen:
		return Finding{"trigger", Healthy, echo.Message}
	case e.line.recorded && e.amplifier != nil:
		return Finding{"trigger", Broken, echo.Message}
	}
	return Finding{"trigger", Doubtful, echo.Message}
}

// examineDisk asks for room for an hour: of this amplifier, or of the simulator's size.
func examineDisk(study string, layout recorder.Layout) Finding {
	if layout.RateHz == 0 {
		layout = recorder.Layout{RateHz: simulatedRateHz, Channels: make([]eeg.Channel, 69)}
	}
	if err := checkDisk(study, 0); err != nil {
		return Finding{"disk", Broken, err.Error()}
	}
	free, err := recorder.FreeSpace(study)
	if err != nil {
		return finding("disk", study+" can be written to", err.Error())
	}
	hours := float64(free) / float64(layout.Bytes(time.Hour))
	detail := fmt.Sprintf("%s has %s free, for %.1f hours of %d channels at %g Hz", study, megabytes(free), hours, len(layout.Channels)-1, layout.RateHz)
	if hours < 1 {
		return finding("disk", detail, "free some space before a long session")
	}
	return finding("disk", detail)
}
