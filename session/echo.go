package session

import (
	"fmt"
	"slices"
	"time"

	"paradigm/recorder"
)

// testCodes between them set and clear each of the eight lines. They are above
// every code of a protocol or a run, so a test is never taken for a cue.
var testCodes = []int{0b1101_0101, 0b1110_1010, 0b1111_0000, 0b1100_1111}

// echoWait is how long a test code may take to come back.
const echoWait = 1500 * time.Millisecond

// runTests does the tests that were asked for.
func (r *run) runTests() {
	for len(r.tests) > 0 {
		test := r.tests[0]
		r.tests = r.tests[1:]
		if test == TestSound {
			if err := r.onStage(r.stage.TestSound); err != nil {
				r.alarm(SoundFailed, err.Error())
			}
			continue
		}
		echo := testLine(r.line, r.amplifier, func(code int) { r.pulse(code, "test") })
		r.Updates(Update{Echo: &echo})
	}
}

// testLine sends the test codes with send, and looks for them in the amplifier's stream.
func testLine(l *line, amplifier *recorder.Amplifier, send func(code int)) Echo {
	if !l.recorded {
		return Echo{Message: "No trigger line leads to this recording, so events are placed by the clock."}
	}
	var blocks <-chan recorder.Block
	if amplifier != nil {
		var cancel func()
		blocks, cancel = amplifier.Subscribe()
		defer cancel()
	}
	for _, code := range testCodes {
		send(code)
	}
	if l.port != nil && l.port.Err() != nil {
		return Echo{Message: l.port.Err().Error()}
	}
	if amplifier == nil {
		return Echo{Message: fmt.Sprintf("Sent the codes %v. Look for them in the recording program.", testCodes)}
	}
	return judgeEcho(listen(blocks, len(testCodes)))
}

// listen gathers up to n codes.
func listen(blocks <-chan recorder.Block, n int) (codes []int) {
	timeout := time.After(echoWait)
	for len(codes) < n {
		select {
		case block, more := <-blocks:
			if !more {
				return codes
			}
			for _, e := range block.Triggers {
				codes = append(codes, e.Code)
			}
		case <-timeout:
			return codes
		}
	}
	return codes
}

func judgeEcho(got []int) Echo {
	switch {
	case slices.Equal(got, testCodes):
		return Echo{Seen: true, Message: "The test codes came back unchanged, on all eight lines."}
	case len(got) == 0:
		return Echo{Message: "No test code came back. Check the cable from the trigger box to the amplifier, and that the stream includes the trigger channel."}
	}
	return Echo{Message: fmt.Sprintf("Sent %v, and %v came back. Check the trigger cable's pins, and the kind of trigger box in the rig.", testCodes, got)}
}
