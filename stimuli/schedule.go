package stimuli

import (
	"time"

	"paradigm/protocol"
	"paradigm/stimuli/internal/audio"
)

const (
	// changeover is the time allowed between two calls of Present.
	changeover = 50 * time.Millisecond
	// brief cues keep their number of frames, wherever they begin.
	brief = 500 * time.Millisecond
)

// lead is the time that a trial needs from being scheduled to its first onset.
func (s *Stage) lead(audible bool) time.Duration {
	o := s.options
	if s.rehearsing() {
		return o.Gap
	}
	lead := max(o.Gap, 3*s.pacer.Period+o.ScreenLag)
	if audible {
		lead = max(lead, audio.Lead+s.pacer.Period+o.SoundLag)
	}
	return lead
}

func (s *Stage) scale(d time.Duration) time.Duration {
	return time.Duration(float64(d) / s.options.Speed)
}

// deadlines counts each onset from the trial's start, so that errors never add
// up. On a frame-locked display a visual cue takes the nearest refresh; one that
// ends a brief cue may take the second nearest, to keep that cue's length steady.
// Rounding never brings two codes closer than the trigger line allows.
func (s *Stage) deadlines(cues []protocol.Cue, start time.Time) []time.Time {
	due := make([]time.Time, len(cues))
	period, previous := s.pacer.Period, -1
	for i, c := range cues {
		due[i] = start.Add(s.scale(c.At))
		if c.Show == nil || !s.pacer.Locked {
			continue
		}
		exact := due[i]
		due[i] = start.Add(c.At.Round(period))
		if previous >= 0 {
			length := c.At - cues[previous].At
			if steady := due[previous].Add(length.Round(period)); length <= brief && steady.Sub(exact).Abs() < period {
				due[i] = steady
			}
			least := period
			if c.Code != 0 && cues[previous].Code != 0 {
				least = max(period, (s.options.Gap + period - 1).Truncate(period))
			}
			due[i] = later(due[i], due[previous].Add(least))
		}
		previous = i
	}
	return due
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
