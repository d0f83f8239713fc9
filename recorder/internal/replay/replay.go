// Package replay plays a recording as if it came from an amplifier.
package replay

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"paradigm/eeg"
	"paradigm/eeg/formats"
	"paradigm/recorder/internal/source"
)

// Player is a source that reads a file. Its events come as codes in Status, and
// its gaps as gaps.
type Player struct {
	*source.Pace
	file   *eeg.Recording
	info   source.Info
	once   bool
	pulses *source.Pulses
	// planes has a buffer for each of the file's channels but the triggers.
	planes [][]float32
	frames []int32

	// reading keeps the file from being closed in the middle of a read.
	reading sync.Mutex
	closed  bool
	// at is the next sample of the file, and sent counts the samples of the pace.
	at, sent int
	jump     bool
}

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
	p.info.Labels = p.planPulses()
	p.Pace = source.NewPace(file.RateHz * speed)
	return p, nil
}

// planPulses gives each event a pulse, and each label with no code an unused one,
// in alphabetical order. It returns each code's label.
func (p *Player) planPulses() map[int]string {
	codes := map[string]int{}
	var labels []string
	names := map[int]string{}
	for _, e := range p.file.Events {
		if e.Code != 0 {
			names[e.Code] = e.Label
		} else {
			labels = append(labels, e.Label)
		}
	}
	slices.Sort(labels)
	code := 0
	for _, label := range slices.Compact(labels) {
		for used := true; used; {
			code++
			_, used = names[code]
			used = used || code >= eeg.CodeStart && code <= eeg.CodeEnd
		}
		codes[label], names[code] = code, label
	}
	p.pulses = source.NewPulses(p.file.RateHz, 0)
	for _, e := range p.file.Events {
		p.pulses.Add(e.Sample, cmp.Or(e.Code, codes[e.Label]))
	}
	return names
}

// Info describes the file's channels.
func (p *Player) Info() source.Info { return p.info }

// Read waits until the next samples are due.
func (p *Player) Read() (source.Chunk, error) {
	p.reading.Lock()
	chunk, err := p.next()
	p.reading.Unlock()
	if err != nil {
		return chunk, err
	}
	return chunk, p.Wait(chunk.At)
}

func (p *Player) next() (chunk source.Chunk, err error) {
	if p.closed {
		return chunk, os.ErrClosed
	}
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
		p.planPulses()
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
	p.frames = p.frames[:0]
	for i := range n {
		for _, plane := range p.planes {
			if plane != nil {
				p.frames = append(p.frames, source.Quantize(32*float64(plane[i])))
			}
		}
		p.frames = append(p.frames, p.pulses.Level(p.at+i))
	}
	return nil
}

// Close closes the file.
func (p *Player) Close() error {
	p.Pace.Close()
	p.reading.Lock()
	defer p.reading.Unlock()
	p.closed = true
	return p.file.Close()
}
