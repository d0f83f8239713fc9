package session

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"paradigm/eeg/bids"
	"paradigm/eeg/timing"
	"paradigm/protocol"
)

const (
	// A calibration must see this share of its cues, and at least this many, to be believed.
	calibrationShare = 0.9
	calibrationCues  = 20
)

// Calibration is a run of one minute that measures a rig's screen and sound
// lags with its sensors. It is recorded in this user's cache folder, not in a
// study. Give its Outcome to Rig.Calibrated.
func Calibration(rig Rig) (Config, error) {
	switch {
	case len(rig.sensors()) == 0:
		return Config{}, errors.New("a calibration needs a photodiode or an audio sensor; wire one to the amplifier, and name its channel in the rig")
	case rig.Source == none || rig.replays():
		return Config{}, errors.New("a calibration reads the sensors from the amplifier; choose it as the source, or record with the vendor's program and use 'paradigm timing'")
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return Config{}, err
	}
	study := filepath.Join(cache, "paradigm", "calibration")
	file := filepath.Join(study, "code", protocol.FileName)
	rig.ScreenLagMs, rig.SoundLagMs = 0, 0
	return Config{Protocol: file, Subject: "rig", Study: study, Rig: rig, Autostart: true},
		bids.WriteFile(file, []byte(calibrationProtocol(rig.AudioSensor != "")))
}

// calibrationProtocol has lengths that vary, so that cues fall anywhere in a frame or a packet.
func calibrationProtocol(sound bool) string {
	const text = `version = 1
name = "calibration"
description = "Measures the lags of screen and sound."
trials = 22
instructions = "Measuring this rig's timing. Leave the sensors in place."
at_end = "Done."

[[phase]]
name = "circle"
shape = "circle"
lasts = "350ms to 450ms"

[[phase]]
name = "blank"
lasts = "350ms to 450ms"
code = 3

[[phase]]
name = "click"
SOUND
lasts = "400ms to 500ms"
code = 4

[[class]]
name = "a"
during.circle = { code = 1 }

[[class]]
name = "b"
during.circle = { code = 2 }

[[decode]]
window = { phase = "circle", from = "0s", to = "300ms" }
`
	if sound {
		return strings.Replace(text, "SOUND", `sound = "click"`, 1)
	}
	return strings.Replace(text, "SOUND", `shape = "cross"`, 1)
}

// Calibrated gives the rig with the lags that a Calibration run measured, and
// that run's audit. A sensor that missed its cues is an error, with the audit.
func (r Rig) Calibrated(o Outcome) (Rig, *timing.Audit, error) {
	if o.Failure != "" {
		return r, nil, errors.New(o.Failure)
	}
	if len(o.Recordings) != 1 {
		return r, nil, errors.New("the calibration recorded nothing; run it again")
	}
	run, _ := bids.Locate(o.Recordings[0])
	audit, err := timing.Load(filepath.Join(run.ResultsDir(), timing.FileName))
	if err != nil {
		return r, nil, err
	}
	measured := r
	for _, s := range audit.Sensors {
		if s.Seen < calibrationCues || float64(s.Seen) < calibrationShare*float64(s.Cues) {
			return r, audit, fmt.Errorf("%s saw %d of %d cues; check its place and its cable, and let the calibration run to its end", s.Channel, s.Seen, s.Cues)
		}
		lag := &measured.SoundLagMs
		if strings.EqualFold(s.Channel, r.Photodiode) {
			lag = &measured.ScreenLagMs
		}
		*lag = math.Round(s.LagMs*100) / 100
	}
	if len(audit.Sensors) < len(r.sensors()) {
		return r, audit, errors.New("the calibration ended before every sensor had cues; let it run to its end")
	}
	if _, err := measured.fault(); err != nil {
		return r, audit, err
	}
	return measured, audit, nil
}
