package session

import (
	"context"
	"testing"
	"time"

	"paradigm/eeg"
)

// idleDecoder decides nothing, and takes so long over each block.
type idleDecoder struct{ perBlock time.Duration }

func (idleDecoder) Start(float64, []eeg.Channel) ([]string, error) { return nil, nil }

func (d idleDecoder) Feed(Samples) Decoded {
	time.Sleep(d.perBlock)
	return Decoded{}
}

func (idleDecoder) Finish() Decoded { return Decoded{} }

func TestRunEndsThoughItsDecoderCannotKeepUp(t *testing.T) {
	c := rehearsal(t)
	c.Model, c.Speed, c.Trials = "slow", 40, 1
	ended := make(chan error, 1)
	go func() {
		// At this speed a block comes every 4 ms.
		_, err := Run(context.Background(), c, Control{Decoder: idleDecoder{perBlock: 6 * time.Millisecond}})
		ended <- err
	}()
	select {
	case err := <-ended:
		must(t, err)
	case <-time.After(time.Minute):
		t.Fatal("the run still waits for its decoder")
	}
}

func TestReplayThatEndedDuringTheCheckIsPlayedAgain(t *testing.T) {
	c := rehearsal(t)
	c.Trials = 1
	original, err := Simulate(context.Background(), c, nil)
	must(t, err)
	want := open(t, original.Recordings[0]).Samples

	// The file lasts a tenth of a second at this speed, and the check a whole one.
	c.Model, c.Speed, c.Autostart, c.Rig.Source = "idle", 100, false, "replay:"+original.Recordings[0]
	commands := make(chan Command, 1)
	time.AfterFunc(time.Second, func() { commands <- Command{Action: Start} })
	outcome, err := Run(context.Background(), c, Control{Commands: commands, Decoder: idleDecoder{}})
	must(t, err)
	if len(outcome.Recordings) != 1 || open(t, outcome.Recordings[0]).Samples != want {
		t.Errorf("the replay was not recorded whole: %+v", outcome)
	}
}
