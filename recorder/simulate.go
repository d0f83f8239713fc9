package recorder

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"paradigm/eeg"
	"paradigm/eeg/edf"
	"paradigm/recorder/internal/disk"
	"paradigm/recorder/internal/source"
	"paradigm/recorder/sim"
)

// Simulation describes a simulated participant and amplifier. With no channels it
// has 64 of EEG, 2 of EOG and 2 of EMG; with no rate, 2048 Hz.
type Simulation = sim.Config

// Simulated describes the recording that Simulate made.
type Simulated struct {
	Layout  Layout
	Samples int
	// Truth has an entry for each cue.
	Truth []sim.Truth
}

const maxSimulated = 100 * time.Hour

// Simulate writes a simulated session to a new BDF as fast as it can. The same
// arguments give the same samples. The file lasts the script's Length or a little
// more, and is removed if it cannot be finished.
func Simulate(ctx context.Context, bdfPath string, h Header, s Simulation, script sim.Script) (Simulated, error) {
	if script.Length <= 0 || script.Length > maxSimulated {
		return Simulated{}, fmt.Errorf("cannot simulate %v; give a length above 0, up to %v", script.Length, maxSimulated)
	}
	g, info, err := newGenerator(s)
	if err != nil {
		return Simulated{}, err
	}
	if err := nameChannels(&info, nil); err != nil {
		return Simulated{}, err
	}
	file, err := disk.Create(bdfPath)
	if err != nil {
		return Simulated{}, fmt.Errorf("cannot write %s: %w", bdfPath, err)
	}
	bdf, err := disk.NewBDF(file, h.bdf(&info, time.Now()))
	if err == nil {
		err = cmp.Or(generate(ctx, bdf, g, &info, script), bdf.Close())
	}
	if err != nil {
		file.Close()
		os.Remove(bdfPath)
		return Simulated{}, fmt.Errorf("cannot write %s: %w", bdfPath, err)
	}
	return Simulated{layoutOf(&info), bdf.Samples(), g.Truth()}, nil
}

// generate makes records while earlier ones are written.
func generate(ctx context.Context, bdf *disk.BDF, g *sim.Generator, info *source.Info, script sim.Script) error {
	cues, holds := slices.Clone(script.Cues), slices.Clone(script.Holds)
	slices.SortStableFunc(cues, func(a, b sim.Cue) int { return cmp.Compare(a.At, b.At) })
	slices.SortStableFunc(holds, func(a, b sim.Hold) int { return cmp.Compare(a.From, b.From) })
	length := script.Length
	if len(cues) > 0 {
		length = min(maxSimulated, max(length, cues[len(cues)-1].At+afterCode))
	}
	record := edf.RecordSamples(info.RateHz)
	const buffers = 4
	full := make(chan []int32, buffers-2)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		defer close(full)
		var frames [buffers][]int32
		for i := range int(math.Ceil(length.Seconds() * info.RateHz / float64(record))) {
			until := float64((i+1)*record)/info.RateHz + 1
			for ; len(cues) > 0 && cues[0].At.Seconds() < until; cues = cues[1:] {
				g.Cue(cues[0])
			}
			for ; len(holds) > 0 && holds[0].From.Seconds() < until; holds = holds[1:] {
				if err := g.Hold(holds[0]); err != nil {
					return err
				}
			}
			if i < buffers {
				frames[i] = make([]int32, record*len(info.Channels))
			}
			g.Read(frames[i%buffers])
			select {
			case full <- frames[i%buffers]:
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	})
	group.Go(func() error {
		for frames := range full {
			if err := bdf.Append(frames); err != nil {
				return err
			}
		}
		return nil
	})
	return group.Wait()
}

func newGenerator(s Simulation) (*sim.Generator, source.Info, error) {
	s.RateHz = cmp.Or(s.RateHz, 2048)
	if len(s.Channels) == 0 {
		for _, set := range []struct {
			prefix string
			kind   eeg.ChannelType
			count  int
		}{{"E", eeg.EEG, 64}, {"EOG", eeg.EOG, 2}, {"EMG", eeg.EMG, 2}} {
			for i := range set.count {
				s.Channels = append(s.Channels, sim.Channel{Name: fmt.Sprint(set.prefix, i+1), Type: set.kind})
			}
		}
	}
	g, err := sim.New(s)
	if err != nil {
		return nil, source.Info{}, err
	}
	return g, source.Info{
		Device: "Simulator", RateHz: s.RateHz, Channels: g.Channels(),
		TriggerLine: !s.NoTriggerLine, BioSemi: true, Local: true,
	}, nil
}
