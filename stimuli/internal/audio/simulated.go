package audio

import "time"

// Simulated is a sound card with no loudspeaker, for runs without one and for tests.
type Simulated struct {
	// Drift is how much too slow its crystal is: 1e-4 is 100 ppm.
	Drift float64
	// Delay, if set, says how late the host answers the request made at a time.
	// More than half the card's buffer is an underrun.
	Delay func(time.Time) time.Duration
	// OnPlay, if set, gets each block, interleaved, with the time at which it is heard.
	OnPlay func(stereo []float32, at time.Time)
}

// Start makes the card read s until s is closed.
func (c Simulated) Start(s *Stream) {
	const block, latency = cardBuffer / 2, cardBuffer * 3 / 2
	s.latency.Store(int64(latency))
	stereo := make([]float32, 2*Frames(block))
	due := s.clock.Now()
	request := func(answered time.Time) {
		s.fill(stereo, 0, answered)
		if c.OnPlay != nil {
			c.OnPlay(stereo, due.Add(latency))
		}
		due = due.Add(time.Duration(float64(block) * (1 + c.Drift)))
	}
	request(due)
	stop, stopped := make(chan struct{}), make(chan struct{})
	s.close = func() { close(stop); <-stopped }
	go func() {
		defer close(stopped)
		for {
			answered := due
			if c.Delay != nil {
				delay := c.Delay(due)
				answered, due = due.Add(delay), due.Add(max(0, delay-block))
			}
			select {
			case <-stop:
				return
			case <-time.After(time.Until(answered)):
				request(answered)
			}
		}
	}()
}
