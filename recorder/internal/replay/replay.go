// Package replay plays a recording as if it came from an amplifier.
package replay

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"paradigm/eeg"
	"paradigm/eeg/formats"
	"paradigm/recorder/internal/source"
)

// pulseSeconds is how long an event's code stays in Status.
const pulseSeconds = 0.008

// Player is a source that reads a file. Its events come as codes in Status, and
// its gaps as gaps.
type Player struct {
	*source.Pace
	file   *eeg.Recording
	info   source.Info
	once   bool
	pulses []pulse
	// planes has a buffer for each of the file's channels but the triggers.
	planes [][]float32
	frames []int32

	// at is the next sample of the file, and sent counts the samples of the pace.
	at, sent int
	jump     bool
}

type pulse struct{ from, to, code int }

// Open plays a file at speed times its own rate: once, or round and round.
func Open(path string, speed float64, once bool) (*Player, error) {
	file, err := formats.Open(path)
	if err != nil {
		return nil, err
	}
	p := &Player{file: file, once: once, planes: make([][]float32, len(file.Channels))}
	p.info = source.Info{Device: "Replay of " + filepath.Base(path), RateHz: file.RateHz, Local: true, Warnings: file.Warnings}
	for c, channel := range file.Channels {
		if channel.Type != eeg.Trigger {
			p.info.Channels, p.planes[c] = append(p.info.Channels, channel), []float32{}
		}
	}
	err = source.CheckSize(len(p.info.Channels), file.RateHz)
	kept := file.Samples
	for _, g := range file.Gaps {
		kept -= g.Length
	}
	if err == nil && kept <= 0 {
		err = errors.New("the file holds no samples")
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	p.info.Channels = append(p.info.Channels, source.Status)
	p.planPulses()
	p.Pace = source.NewPace(file.RateHz * speed)
	return p, nil
}

// planPulses gives each event a pulse, and each label with no code an unused one,
// in alphabetical order.
func (p *Player) planPulses() {
	codes := map[string]int{}
	var labels []string
	p.info.Labels = map[int]string{}
	for _, e := range p.file.Events {
		if e.Code != 0 {
			p.info.Labels[e.Code] = e.Label
		} else {
			labels = append(labels, e.Label)
		}
	}
	slices.Sort(labels)
	code := 0
	for _, label := range slices.Compact(labels) {
		for used := true; used; {
			code++
			_, used = p.info.Labels[code]
			used = used || code >= eeg.CodeStart && code <= eeg.CodeEnd
		}
		codes[label], p.info.Labels[code] = code, label
	}
	// A shorter level could be taken for a code that is still settling.
	least := int(math.Round(p.file.RateHz/1000)) + 2
	length := max(least, int(pulseSeconds*p.file.RateHz))
	for _, e := range p.file.Events {
		next := pulse{from: max(1, e.Sample), code: e.Code}
		if e.Code == 0 {
			next.code = codes[e.Label]
		}
		if n := len(p.pulses); n > 0 {
			last := &p.pulses[n-1]
			next.from = max(next.from, last.from+least+1)
			last.to = min(last.to, next.from-1)
		}
		next.to = next.from + length
		p.pulses = append(p.pulses, next)
	}
}

// Info describes the file's channels.
func (p *Player) Info() source.Info { return p.info }

// Read waits until the next samples are due.
func (p *Player) Read() (source.Chunk, error) {
	chunk, err := p.next()
	if err != nil {
		return chunk, err
	}
	return chunk, p.Wait(chunk.At)
}

func (p *Player) next() (chunk source.Chunk, err error) {
	end := p.file.Samples
	for _, g := range p.file.Gaps {
		if g.Sample == p.at {
			chunk.Lost, p.jump, p.at = chunk.Lost+g.Length, p.jump || g.Length == 0, p.at+g.Length
		} else if g.Sample > p.at {
			end = min(end, g.Sample)
		}
	}
	if p.at >= p.file.Samples {
		if p.once {
			return chunk, source.ErrEnded
		}
		p.at, p.jump = 0, true
		return p.next()
	}
	n := min(p.Packet(p.file.RateHz), end-p.at)
	if err := p.fill(n); err != nil {
		return chunk, fmt.Errorf("%w: %w", source.ErrEnded, err)
	}
	p.at, p.sent = p.at+n, p.sent+chunk.Lost+n
	chunk.Frames, chunk.At, chunk.Jump, p.jump = p.frames, p.Time(p.sent-1), p.jump, false
	return chunk, nil
}

func (p *Player) fill(n int) error {
	for c, plane := range p.planes {
		if plane != nil {
			p.planes[c] = slices.Grow(plane[:0], n)[:n]
		}
	}
	if err := p.file.ReadSamples(p.planes, p.at); err != nil {
		return err
	}
	next, _ := slices.BinarySearchFunc(p.pulses, p.at+1, func(p pulse, sample int) int { return p.to - sample })
	p.frames = p.frames[:0]
	for i := range n {
		for _, plane := range p.planes {
			if plane != nil {
				p.frames = append(p.frames, source.Quantize(32*float64(plane[i])))
			}
		}
		for next < len(p.pulses) && p.pulses[next].to <= p.at+i {
			next++
		}
		code := 0
		if next < len(p.pulses) && p.pulses[next].from <= p.at+i {
			code = p.pulses[next].code
		}
		p.frames = append(p.frames, int32(code&0xffff))
	}
	return nil
}

// Close closes the file.
func (p *Player) Close() error {
	p.Pace.Close()
	return p.file.Close()
}
