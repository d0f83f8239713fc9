// Package source is what every kind of amplifier looks like to the recorder.
package source

import (
	"context"
	"errors"
	"fmt"
	"time"

	"paradigm/eeg"
	"paradigm/eeg/edf"
)

// Dial connects to an amplifier and checks its stream. It is called again after
// the connection drops. ctx covers only the connecting.
type Dial func(ctx context.Context) (Source, error)

// Source is one connection to an amplifier.
type Source interface {
	Info() Info
	// Read waits for at least one sample. The chunk is valid until the next Read.
	Read() (Chunk, error)
	// Close makes a waiting Read return. It may be called twice.
	Close() error
}

// ErrEnded is Read's error when the samples are over and nothing is wrong.
var ErrEnded = errors.New("the stream has ended")

// Info describes a stream.
type Info struct {
	Device string
	RateHz float64
	// Channels end with Status, which is all zeros if the device has none.
	Channels []eeg.Channel
	// Range is, for each channel but Status, the value of FullScale in its unit.
	// Where it is nil a step is BioSemi's 1/32 µV.
	Range []float64
	// TriggerLine says that codes sent to the device come back in Status.
	TriggerLine bool
	// BioSemi says that Status has BioSemi's upper bits.
	BioSemi bool
	// Local says that the samples are made by this program, and cannot go missing.
	Local bool
	// Labels name the codes that stand for events that had only a label.
	Labels   map[int]string
	Warnings []string
}

// Status is the last channel of every stream.
var Status = eeg.Channel{Name: "Status", Type: eeg.Trigger}

// Named returns a channel in µV whose type is guessed from its name.
func Named(name string) eeg.Channel {
	kind := eeg.GuessType(name)
	if kind == eeg.Trigger {
		kind = eeg.Misc // only Status is read for codes
	}
	return eeg.Channel{Name: name, Type: kind, Unit: eeg.Microvolt}
}

// Signal returns the BDF calibration of channel c.
func (i *Info) Signal(c int) edf.Signal {
	if c == len(i.Channels)-1 {
		return edf.StatusSignal()
	}
	signal := edf.BioSemiSignal(i.Channels[c].Name)
	if i.Range != nil {
		signal = edf.ScaledSignal(signal.Label, signal.Unit, i.Range[c])
	}
	if unit := i.Channels[c].Unit; unit != eeg.Microvolt {
		signal.Unit = unit
	}
	return signal
}

// Steps returns the size of one step of each channel but Status, in its unit.
func (i *Info) Steps() []float64 {
	steps := make([]float64, len(i.Channels)-1)
	for c := range steps {
		s := i.Signal(c)
		steps[c] = (s.PhysicalMax - s.PhysicalMin) / float64(s.DigitalMax-s.DigitalMin)
	}
	return steps
}

// Chunk is some consecutive samples.
type Chunk struct {
	// Frames holds, for each sample, a signed 24-bit value of each channel.
	Frames []int32
	// At is a time by which the last sample had been taken, as early as is known.
	At time.Time
	// Lost samples are missing before this chunk.
	Lost int
	// Jump says that an unknown or inexact time passed before this chunk.
	Jump bool
}

// FullScale is the largest value of a sample.
const FullScale = 1<<23 - 1

// Quantize rounds a value counted in steps to a sample, clipping it to the
// range. NaN becomes the lowest value, so that it shows as railing.
func Quantize(steps float64) int32 {
	switch {
	case steps >= FullScale:
		return FullScale
	case steps >= 0:
		return int32(steps + 0.5)
	case steps > -FullScale:
		return int32(steps - 0.5)
	}
	return -FullScale
}

// The limits of a stream.
const (
	maxChannels        = 2048
	minRateHz          = 16
	maxRateHz          = 1 << 17
	maxValuesPerSecond = 1 << 25
)

// CheckSize refuses a stream past the limits, before anything is allocated for it.
func CheckSize(channels int, rateHz float64) error {
	switch {
	case channels < 1 || channels > maxChannels:
		return fmt.Errorf("there are %d channels; from 1 to %d can be recorded", channels, maxChannels)
	case !(rateHz >= minRateHz && rateHz <= maxRateHz):
		return fmt.Errorf("the rate is %g Hz; from %d to %d Hz can be recorded", rateHz, minRateHz, maxRateHz)
	case float64(channels)*rateHz > maxValuesPerSecond:
		return fmt.Errorf("%d channels at %g Hz are more than the %d values a second that can be recorded; lower either",
			channels, rateHz, maxValuesPerSecond)
	}
	return nil
}

// ErrMismatch marks the error of a device that answers, but with the wrong stream.
var ErrMismatch = errors.New("the stream is not the one expected")

// Mismatch returns an ErrMismatch with its own text.
func Mismatch(format string, args ...any) error { return mismatch(fmt.Sprintf(format, args...)) }

type mismatch string

func (m mismatch) Error() string      { return string(m) }
func (mismatch) Is(target error) bool { return target == ErrMismatch }

// WideRange is the range in µV of a device that sends floating-point values. It
// holds the offsets of DC-coupled amplifiers, in steps of 1/16 µV.
const WideRange = 1 << 19
