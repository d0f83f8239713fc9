//go:build cgo

package audio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/ebitengine/oto/v3"
)

const frameBytes = 8

// device is the system's default output. Oto allows one context in a process's life.
var device = sync.OnceValues(func() (*oto.Context, error) {
	c, ready, err := oto.NewContext(&oto.NewContextOptions{
		SampleRate: Rate, ChannelCount: 2, Format: oto.FormatFloat32LE, BufferSize: cardBuffer,
	})
	if err != nil {
		return nil, err
	}
	select {
	case <-ready:
		return c, c.Err()
	case <-time.After(2 * patience):
		return nil, errors.New("it does not answer")
	}
})

// open leaves the one context unmade while there is no device, so that one plugged in later can be used.
func open() (*oto.Context, error) {
	if !hasOutput() {
		return nil, errors.New("there is none")
	}
	return device()
}

// StartCard makes the system's default output read s until s is closed. It
// returns once the card's pace is known, in about two seconds.
func StartCard(s *Stream) error {
	c, err := open()
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), `, "`) // oto goes on to list every ALSA plugin
		return fmt.Errorf("cannot open a sound device (%s); plug in earphones or speakers and make them the system's default output", cause)
	}
	f := &feed{stream: s, stereo: make([]float32, 2*Frames(queued)), block: math.MaxInt}
	f.player = c.NewPlayer(f)
	f.player.SetBufferSize(int(Frames(queued)) * frameBytes)
	s.close, s.connected = f.player.Pause, hasOutput
	began := time.Now()
	f.player.Play()
	for err == nil {
		time.Sleep(20 * time.Millisecond)
		s.mu.Lock()
		played := duration(s.written)
		s.mu.Unlock()
		switch {
		case played > time.Since(began)+2*time.Second:
			err = errors.New("the default sound device discards sound instead of playing it; choose another in the system's sound settings")
		case played > 2*warmUp+Lead:
			return nil
		default:
			err = s.Err()
		}
	}
	s.Close()
	return err
}

// feed is what oto's player reads. The player refills its buffer as soon as the
// card has taken from it; by topping it up to the brim and no further, feed
// hears of every request.
type feed struct {
	stream *Stream
	player *oto.Player
	stereo []float32
	block  int // the fewest frames that the card has taken at a time
}

func (f *feed) Read(p []byte) (int, error) {
	waiting := f.player.BufferedSize() / frameBytes
	now := f.stream.clock.Now() // after the count, so that it can only err on the late side
	stereo := f.stereo[:2*max(0, min(len(p)/frameBytes, len(f.stereo)/2-waiting))]
	if taken := len(stereo) / 2; taken > 0 && taken < f.block {
		f.block = taken
		latency := cardBuffer
		if runtime.GOOS == "linux" { // oto holds a block while it waits for room in ALSA's buffer
			latency += min(duration(int64(taken)), cardBuffer/2)
		}
		f.stream.latency.Store(int64(latency))
	}
	f.stream.fill(stereo, waiting, now)
	for i, v := range stereo {
		binary.LittleEndian.PutUint32(p[4*i:], math.Float32bits(v))
	}
	return 4 * len(stereo), nil
}
