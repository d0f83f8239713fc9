package edf

import (
	"errors"
	"fmt"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/label"
	"paradigm/eeg/internal/source"
	"paradigm/eeg/internal/text"
	"paradigm/eeg/internal/timeline"
)

// Options adjust Open.
type Options struct {
	// SkipTriggers leaves the trigger channel unread, for a caller that has the
	// events from elsewhere. Annotations are still read, since they show gaps.
	SkipTriggers bool
}

// Open opens an EDF or BDF file. A file that was cut off is read as far as its
// last whole record, and channels at lower rates are interpolated to the
// highest; the recording's Warnings say so. A trigger channel reads as the
// unsigned word that is stored.
func Open(path string, options Options) (*eeg.Recording, error) {
	return source.Open(path, func(f source.File, size int64) (*eeg.Recording, error) { return read(f, size, options) })
}

func read(f source.File, size int64, options Options) (*eeg.Recording, error) {
	l, err := readLayout(f)
	if err != nil {
		return nil, err
	}
	r := &eeg.Recording{Format: l.format}
	s := &sampleReader{File: f, layout: l}
	r.SampleReader = s
	if err := s.describeChannels(r); err != nil {
		return nil, err
	}
	if err := s.countRecords(r, size); err != nil {
		return nil, err
	}
	r.Samples = s.records * s.recordSamples
	if err := s.readAnnotations(r); err != nil {
		return nil, err
	}
	if !options.SkipTriggers {
		err = timeline.AddTriggers(r, func(name string, words []int32) {
			if l.width == 3 && strings.EqualFold(name, "Status") {
				warnOfAmplifier(r, words)
			}
		})
	}
	timeline.Tidy(r)
	return r, err
}

func (s *sampleReader) describeChannels(r *eeg.Recording) error {
	for _, signal := range s.signals {
		if !signal.isAnnotations() {
			s.recordSamples = max(s.recordSamples, signal.samples)
		}
	}
	if s.recordSamples == 0 {
		return errors.New("it holds annotations only, and no signals; open the recording that they belong to")
	}
	r.RateHz = float64(s.recordSamples) / s.recordSeconds
	if r.RateHz > eeg.MaxRateHz || r.RateHz < 1e-3 {
		return damaged("sampling rate", fmt.Sprintf("%g Hz", r.RateHz), fmt.Sprintf("0.001 to %d Hz", eeg.MaxRateHz))
	}

	var blank, slower, unitless []string
	for _, signal := range s.signals {
		if signal.isAnnotations() || signal.samples == 0 {
			continue
		}
		channel, factor := label.Channel(signal.Label, signal.Unit, "")
		c := storedChannel{storedSignal: signal, gain: 1, trigger: channel.Type == eeg.Trigger}
		switch {
		case c.trigger:
		case signal.PhysicalMin == signal.PhysicalMax || signal.DigitalMin == signal.DigitalMax:
			blank = append(blank, channel.Name)
			channel.Type, channel.Unit = eeg.Misc, ""
		default:
			c.gain = factor * (signal.PhysicalMax - signal.PhysicalMin) / float64(signal.DigitalMax-signal.DigitalMin)
			c.bias = factor*signal.PhysicalMin - c.gain*float64(signal.DigitalMin)
			if signal.Unit == "" && channel.Unit != "" {
				unitless = append(unitless, channel.Name)
			}
		}
		if signal.samples != s.recordSamples {
			slower = append(slower, fmt.Sprintf("%s (%g Hz)", channel.Name, float64(signal.samples)/s.recordSeconds))
		}
		s.channels = append(s.channels, c)
		r.Channels = append(r.Channels, channel)
	}
	label.MakeUnique(r)
	if blank != nil {
		r.Warnf("channels whose minimum equals their maximum have no scale, and are read as stored, as misc: %s", text.List(blank))
	}
	if unitless != nil {
		r.Warnf("channels with no unit are taken to be in µV: %s", text.List(unitless))
	}
	if slower != nil {
		r.Warnf("the file has mixed rates; these channels are interpolated to %g Hz: %s", r.RateHz, text.List(slower))
	}
	return nil
}

func (s *sampleReader) countRecords(r *eeg.Recording, size int64) error {
	s.records = int((size - s.headerBytes) / s.recordBytes)
	rest := (size - s.headerBytes) % s.recordBytes
	if s.records == s.statedRecords && rest == 0 {
		return nil
	}
	if err := s.checkLineEnds(size); err != nil {
		return err
	}
	switch {
	case s.records == 0 && rest > 0:
		return fmt.Errorf("it holds a header for %d channels, but ends inside its first data record", len(r.Channels))
	case s.statedRecords < 0:
		r.Warnf("the header has no record count, as when a recorder is cut off or still running; the %d whole records in the file are read", s.records)
	case s.statedRecords != s.records:
		r.Warnf("the header counts %d data records, but the file holds %d; those are read", s.statedRecords, s.records)
	}
	if rest != 0 {
		r.Warnf("the last data record is incomplete (%d of %d bytes) and is left out", rest, s.recordBytes)
	}
	return nil
}

// warnOfAmplifier reports what a BioSemi amplifier says of itself in bits 16-23.
// Other programs leave those bits all clear or all set.
func warnOfAmplifier(r *eeg.Recording, words []int32) {
	const cmsInRange, batteryLow = 1 << 20, 1 << 22
	var outOfRange, low int
	for _, w := range words {
		if flags := w >> 17; flags == 0 || flags == 0x7F {
			continue
		}
		if w&cmsInRange == 0 {
			outOfRange++
		}
		if w&batteryLow != 0 {
			low++
		}
	}
	if outOfRange > 0 {
		r.Warnf("CMS was out of range for %.3g s of %.4g s: the EEG of that time is not valid", float64(outOfRange)/r.RateHz, float64(len(words))/r.RateHz)
	}
	if low > 0 {
		r.Warnf("the amplifier's battery was low for %.4g s", float64(low)/r.RateHz)
	}
}
