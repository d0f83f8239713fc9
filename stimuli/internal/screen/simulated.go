package screen

import (
	"image"
	"time"
)

// Simulated is a Surface with no window, for runs without a display and for tests.
type Simulated struct {
	// Period is the time from one refresh to the next. With 0, swaps return at once.
	Period time.Duration
	// Stall, if set, says how long the driver holds up a swap.
	Stall func(Frame) time.Duration
	// OnChange, if set, sees each new frame at the moment that it appears.
	OnChange func(Frame, time.Time)

	origin      time.Time
	textures    uint32
	back, front Frame
}

func (s *Simulated) Display() Display  { return Display{Name: "none", Width: 640, Height: 360} }
func (s *Simulated) Size() image.Point { return image.Pt(s.Display().Width, s.Display().Height) }
func (s *Simulated) Reveal()           { s.origin = time.Now() }
func (s *Simulated) Free(Texture)      {}
func (s *Simulated) Draw(f Frame)      { s.back = f }
func (s *Simulated) Poll() bool        { return false }
func (s *Simulated) Close()            {}

func (s *Simulated) Load(img *image.RGBA) Texture {
	s.textures++
	return Texture{s.textures, img.Rect.Size()}
}

func (s *Simulated) Swap(bool) {
	if s.Stall != nil {
		time.Sleep(s.Stall(s.back))
	}
	if s.Period > 0 {
		time.Sleep(s.Period - time.Since(s.origin)%s.Period)
	}
	if s.back != s.front && s.OnChange != nil {
		s.OnChange(s.back, time.Now())
	}
	s.front = s.back
}
