package actiview

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"time"

	"paradigm/recorder/internal/source"
)

const (
	// The pace is measured for shortLook, and for longLook before it is called wrong.
	// After a reconnection only the channels are checked, for briefLook.
	briefLook, shortLook, longLook = 100 * time.Millisecond, time.Second, 3 * time.Second
	maxLookBytes                   = 64 << 20

	// maxWidth is past what ActiView can send. A width is judged on minFrames at least.
	maxWidth, minFrames = 320, 12
	maxJudgedValues     = 1 << 15
	// Status stays as it was in at least this share of samples.
	steadyShare = 0.8
	// Differences in roughness, in bits.
	slightly, clearly = 0.5, 3
)

// verify listens to the stream's start, and keeps it for Read. It refuses the
// user's layout only if another explains the stream clearly better.
func (s *stream) verify() error {
	again := *s.trusted
	if err := s.receive(); err != nil {
		return fmt.Errorf("ActiView accepted the connection but sent nothing (%w); press Start in ActiView, and close any other program that reads from it", err)
	}
	look := shortLook
	if again {
		look = briefLook
	}
	flowing := s.listen(look)
	values := appendValues(nil, s.data[:min(len(s.data), 3*maxJudgedValues)])
	if err := s.checkWidth(values); err != nil {
		return err
	}
	if again {
		s.probation = &probation{}
		return nil
	}
	if flowing && !s.plausible(s.pace(shortLook/4)) && s.listen(longLook) {
		if err := s.checkPace(values, s.pace(shortLook)); err != nil {
			return err
		}
	}
	*s.trusted = len(s.warnings) == 0
	return nil
}

// probation counts the samples of a new connection, once any backlog has settled.
type probation struct {
	settled, since, last time.Time
	samples              int
}

// followPace ends a connection that came back at another rate, so that the next is
// verified in full.
func (s *stream) followPace(samples int, at time.Time) error {
	p := s.probation
	switch {
	case p == nil:
	case at.Sub(p.last) > shortLook/2: // the start, or a stall, which is no slow pace
		*p = probation{settled: at.Add(shortLook), since: at, last: at}
	case at.Before(p.settled):
		p.since, p.last = at, at
	case at.Sub(p.since) < longLook:
		p.samples, p.last = p.samples+samples, at
	default:
		s.probation = nil
		if !s.plausible(float64(p.samples*s.width()) / p.last.Sub(p.since).Seconds()) {
			*s.trusted = false
			return errors.New("its rate seems to have changed")
		}
	}
	return nil
}

// listen reads until a time after the first byte, and reports whether it could.
func (s *stream) listen(look time.Duration) bool {
	start := s.arrivals[0].at
	_ = s.conn.SetDeadline(start.Add(look + 2*time.Second))
	for s.arrivals[len(s.arrivals)-1].at.Sub(start) < look {
		if len(s.data) > maxLookBytes || s.receive() != nil {
			return false
		}
	}
	return true
}

// pace returns the values a second, leaving out the start, which may be a backlog.
func (s *stream) pace(skip time.Duration) float64 {
	from, to := s.arrivals[0], s.arrivals[len(s.arrivals)-1]
	for _, a := range s.arrivals {
		if a.at.Sub(s.arrivals[0].at) < skip {
			from = a
		}
	}
	return float64(to.end-from.end) / 3 / to.at.Sub(from.at).Seconds()
}

// plausible allows for a busy host. BioSemi's rates are a factor of two apart.
func (l layout) plausible(pace float64) bool {
	ratio := pace / float64(l.width()*l.rateHz)
	return ratio > 0.7 && ratio < 1.45
}

func (s *stream) checkPace(values []int32, pace float64) error {
	if s.plausible(pace) {
		return nil
	}
	// Two samples taken for one leave Status in its place, and halve the pace.
	for width := 2; s.status && width < s.width(); width++ {
		if s.width()%width == 0 && steadiness(values, width) >= steadyShare && roughness(values, width) < roughness(values, s.width())+1 &&
			(layout{width - 1, s.rateHz, true}).plausible(pace) {
			return s.wrongChannels(width - 1)
		}
	}
	measuredHz := pace / float64(s.width())
	likelyHz := math.Exp2(math.Round(math.Log2(measuredHz)))
	if math.Abs(measuredHz/likelyHz-1) < 0.2 && likelyHz <= 16384 {
		return source.Mismatch("samples arrive at about %.0f a second, not %d; set rate=%.0f, or change the rate in ActiView", measuredHz, s.rateHz, likelyHz)
	}
	s.warnings = append(s.warnings, fmt.Sprintf("samples arrive at about %.0f a second, not %d; check the rate and the channels in ActiView", measuredHz, s.rateHz))
	return nil
}

func (s *stream) checkWidth(values []int32) error {
	if len(values) < minFrames*s.width() {
		return nil
	}
	// At a wrong width the last place falls on one channel after another, and is
	// steady only if nearly all of them are dead.
	if s.status && steadiness(values, s.width()) >= steadyShare {
		return nil
	}
	rough, widest := roughness(values, s.width()), min(maxWidth, len(values)/minFrames)
	for width := 2; s.status && width <= widest; width++ {
		if steadiness(values, width) >= steadyShare && roughness(values, width) < rough+slightly {
			return s.wrongChannels(width - 1)
		}
	}
	smoothest, least := s.width(), rough
	for width := 2; width <= widest; width++ {
		// Multiples of the true width are nearly as smooth.
		if r := roughness(values, width); r+slightly < least {
			smoothest, least = width, r
		}
	}
	switch wrong := least+clearly < rough; {
	case wrong && !s.status:
		return s.wrongChannels(smoothest)
	case wrong:
		return source.Mismatch("the stream seems to hold %d channels and no Status; have ActiView's TCP server add the Status channel "+
			"and set channels=%[1]d, or record without triggers with channels=%[1]d&status=0", smoothest)
	case s.status:
		s.warnings = append(s.warnings, "the stream's last channel changes too often to be Status; check that ActiView's TCP server adds it")
	}
	return nil
}

func (l layout) wrongChannels(likely int) error {
	return source.Mismatch("the stream seems to hold %d channels, not %d; set channels=%[1]d, or change what ActiView's TCP server sends", likely, l.channels)
}

// steadiness is the share of samples in which the last channel's trigger bits
// stay as they were, if a sample has width values. The upper bits are ignored.
func steadiness(values []int32, width int) float64 {
	same, all := 0, 0
	for i := 2*width - 1; i < len(values); i += width {
		if uint16(values[i]) == uint16(values[i-width]) {
			same++
		}
		all++
	}
	return float64(same) / float64(max(1, all))
}

// roughness is the mean size, in bits, of a channel's change from one sample to
// the next. Electrodes' offsets differ so much that it is least at the true width.
func roughness(values []int32, width int) float64 {
	sum := 0
	for i := width; i < len(values); i++ {
		d := values[i] - values[i-width]
		sum += bits.Len32(uint32(max(d, -d)))
	}
	return float64(sum) / float64(max(1, len(values)-width))
}
