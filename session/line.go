package session

import (
	"sync/atomic"
	"time"

	"paradigm/recorder"
	"paradigm/trigger"
)

// markerStream is the name under which codes are offered over LSL.
const markerStream = "Paradigm"

// line carries codes to the rig's trigger output, and to the simulator.
type line struct {
	// output is nil with sim and none, and port is nil unless output is a serial box.
	output trigger.Output
	port   *trigger.Port
	// simulator is nil unless the amplifier is simulated.
	simulator *recorder.Amplifier
	// recorded says whether codes arrive in the recording.
	recorded bool
	// gap is the least time from one code to the next.
	gap time.Duration

	// delivered counts the codes sent before the output failed, which is for good;
	// accounted counts those that unsent was asked about.
	delivered atomic.Int64
	accounted int64
}

func openLine(rig Rig) (*line, error) {
	l := new(line)
	switch {
	case rig.serial():
		port, err := trigger.Open(rig.Trigger)
		if err != nil {
			return nil, err
		}
		l.output, l.port, l.gap = port, port, port.Config().Gap()
	case rig.Trigger == markers:
		outlet, err := recorder.OpenMarkers(markerStream)
		if err != nil {
			return nil, err
		}
		l.output = outlet
	}
	l.recorded = rig.Source == none && l.output != nil
	return l, nil
}

// wire tells the line which amplifier it leads to.
func (l *line) wire(rig Rig, amplifier *recorder.Amplifier) {
	if rig.Source == simulated {
		l.simulator = amplifier
	}
	l.recorded = amplifier.Layout().TriggerLine && !rig.replays() && (l.port != nil || rig.output() == simulated)
}

// send is on the path of a cue: it neither allocates nor waits.
func (l *line) send(code byte) {
	if l.output != nil && l.output.Send(code) != nil {
		return
	}
	l.delivered.Add(1)
	if l.simulator != nil {
		_ = l.simulator.Trigger(code) // A code that it misses shows in the audit.
	}
}

// unsent reports whether the next code, in the order of sending, cannot be in
// the recording. It is called once for every send.
func (l *line) unsent() bool {
	l.accounted++
	return !l.recorded || l.accounted > l.delivered.Load()
}

// failed is closed when a trigger box fails, and nil without one.
func (l *line) failed() <-chan struct{} {
	if l.port == nil {
		return nil
	}
	return l.port.Failed()
}

func (l *line) close() error {
	if l == nil || l.output == nil {
		return nil
	}
	return l.output.Close()
}
