package session

import (
	"slices"
	"testing"

	"paradigm/recorder/sim"
)

func TestSilenceIsMarkedButNotHeard(t *testing.T) {
	const click, silence = 5, 6
	c := Config{Protocol: "rhythm", Trials: 1, Effect: 1, Rig: Rig{AudioSensor: "Erg2"}}
	s, err := c.script()
	must(t, err)
	config, err := simulation(c, s)
	must(t, err)
	// after gives the first electrode and the audio sensor, in the moments after a code.
	after := func(code int) (electrode, sensor []int32) {
		g, err := sim.New(config)
		must(t, err)
		g.Cue(sim.Cue{Code: code})
		frame := make([]int32, len(g.Channels()))
		for range 300 {
			g.Read(frame)
			electrode, sensor = append(electrode, frame[0]), append(sensor, frame[len(frame)-2])
		}
		return electrode, sensor
	}
	resting, unmarked := after(0)
	for code, heard := range map[int]bool{click: true, silence: false} {
		if electrode, sensor := after(code); slices.Equal(electrode, resting) == heard || slices.Equal(sensor, unmarked) {
			t.Errorf("code %d must be marked, and heard only if %v", code, heard)
		}
	}
}
