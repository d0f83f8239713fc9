package stimuli

import (
	"context"
	"errors"
	"image"
	"math"
	"time"

	"paradigm/stimuli/internal/audio"
	"paradigm/stimuli/internal/screen"
)

// Key is something that the person at the participant's window did.
type Key = screen.Key

// The keys that a Stage reports. Closed is the window's close button.
const (
	Space  = screen.Space
	Escape = screen.Escape
	Closed = screen.Closed
)

// Keys delivers what is pressed in the window, during trials too. Any goroutine may read it.
func (s *Stage) Keys() <-chan Key { return s.keys }

// Poll handles the window's events. Between trials, call it about every 20 ms.
func (s *Stage) Poll() {
	if s.revealed {
		s.pacer.Poll()
	}
}

// Settle waits for the end of the latest trial, and until a code may be sent.
func (s *Stage) Settle(ctx context.Context) {
	end := later(s.end, s.lastCode.Add(s.options.Gap))
	s.clock.Approach(ctx, func() time.Time { return end }, s.Poll)
	if ctx.Err() != nil {
		end = s.lastCode.Add(s.options.Gap)
	}
	s.clock.SleepUntil(end)
}

// Message shows instructions, once the latest trial has ended.
func (s *Stage) Message(text string) error {
	s.reveal()
	img, err := drawMessage(text, s.options.Background, s.Size())
	if err == nil {
		s.put(img)
	}
	return err
}

// Show centres an image on the screen, once the latest trial has ended. One
// larger than Size is scaled down.
func (s *Stage) Show(img image.Image) error {
	if img == nil || img.Bounds().Empty() {
		return errors.New("cannot show an empty image")
	}
	s.reveal()
	size := img.Bounds().Size()
	s.put(scaled(img, image.Pt(min(size.X, s.Size().X), min(size.Y, s.Size().Y))))
	return nil
}

func (s *Stage) put(img *image.RGBA) {
	s.Settle(context.Background())
	s.pacer.Put(screen.Frame{Texture: s.textures.single(img), Patch: s.pacer.Showing().Patch})
}

// TestSound starts half a second of a 660 Hz tone, for setting the volume. It
// opens the sound device if the plan did not need it.
func (s *Stage) TestSound() error {
	if err := s.openSound(); err != nil {
		return err
	}
	tone := make([]float32, audio.Rate/2)
	for i := range tone {
		fade := min(1, float64(min(i, len(tone)-i))/(audio.Rate/50))
		tone[i] = float32(0.4 * fade * math.Sin(2*math.Pi*660*float64(i)/audio.Rate))
	}
	s.sound.Play(s.clock.Now(), audio.Clip{Samples: tone})
	return s.sound.Err()
}
