// Package edf reads EDF, EDF+, BDF and BDF+ files, and writes BDF.
//
// The formats are those of Kemp and Olivan (Clinical Neurophysiology, 2003) and
// BioSemi's 24-bit variant of them. Samples are decoded only when asked for.
package edf

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"paradigm/eeg"
)

const (
	bdfMagic = "\xFFBIOSEMI"
	// blockBytes is the size of the fixed header, and of each signal's.
	blockBytes = 256

	// RecordCountOffset is where the field made by RecordCount lies in the file.
	RecordCountOffset = 236
)

// Signal is one channel's entry in a header. A stored value of DigitalMin stands
// for PhysicalMin, and one of DigitalMax for PhysicalMax.
type Signal struct {
	Label, Unit              string
	PhysicalMin, PhysicalMax float64
	DigitalMin, DigitalMax   int
}

// BioSemiSignal is a channel stored in steps of exactly 1/32 µV.
func BioSemiSignal(label string) Signal {
	return Signal{label, "uV", -262144, 262143, -262144 * 32, 262143 * 32}
}

// ScaledSignal is a channel whose stored values from -8388607 to 8388607 stand
// for -limit to limit. The limit must fit in seven characters, as 187500 does.
func ScaledSignal(label, unit string, limit float64) Signal {
	return Signal{label, unit, -limit, limit, -(1<<23 - 1), 1<<23 - 1}
}

// StatusSignal is the trigger channel.
func StatusSignal() Signal {
	return Signal{"Status", "Boolean", -1 << 23, 1<<23 - 1, -1 << 23, 1<<23 - 1}
}

// Header describes a BDF file to be written. Each data record that follows it
// holds, for one signal after another, RecordSamples(RateHz) values of 3 bytes,
// little-endian.
type Header struct {
	// Subject is a participant's code, never a name.
	Subject string
	Start   time.Time
	RateHz  float64
	Signals []Signal
	// Records is -1 while the file is growing.
	Records int
}

// RecordSamples returns the samples of one signal in a data record: the most
// that last no more than 0.25 s and whose duration the header can state exactly
// or, at a rate that allows none, most nearly. Few samples then wait in memory
// for their record to fill.
func RecordSamples(rateHz float64) int {
	if !(rateHz > 0 && rateHz <= eeg.MaxRateHz) {
		return 1
	}
	best, least := 1, math.Inf(1)
	for n := int(rateHz / 4); n >= 1 && least > 0; n-- {
		stated, _ := strconv.ParseFloat(number(float64(n)/rateHz), 64)
		if miss := math.Abs(float64(n)/stated - rateHz); miss < least {
			best, least = n, miss
		}
	}
	return best
}

// RecordCount returns the header's field for the number of data records.
func RecordCount(records int) []byte { return appendField(nil, strconv.Itoa(records), 8) }

// Encode returns the header's bytes. Text is cut to its field, and reduced to
// the printable ASCII that the format allows.
func (h Header) Encode() ([]byte, error) { return h.encode(0) }

// patientField has the four subfields of EDF+: code, sex, birth date and name.
func patientField(subject string) string {
	return cmp.Or(strings.ReplaceAll(subject, " ", "_"), "X") + " X X X"
}

// encode writes a BDF+ header if there are samples for annotations.
func (h Header) encode(annotationSamples int) ([]byte, error) {
	if err := h.check(); err != nil {
		return nil, fmt.Errorf("cannot write a BDF header: %w", err)
	}
	samples := RecordSamples(h.RateHz)
	start := h.Start
	if start.Year() < 1985 || start.Year() > 2084 {
		start = time.Date(1985, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	date, variant, counts := "X", "24BIT", slices.Repeat([]int{samples}, len(h.Signals))
	if start.Equal(h.Start) {
		date = strings.ToUpper(start.Format("02-Jan-2006"))
	}
	if annotationSamples > 0 {
		h.Signals = append(slices.Clip(h.Signals), Signal{"BDF Annotations", "", -1, 1, -1 << 23, 1<<23 - 1})
		variant, counts = "BDF+C", append(counts, annotationSamples)
	}
	b := []byte(bdfMagic)
	b = appendField(b, patientField(h.Subject), 80)
	b = appendField(b, "Startdate "+date+" X X Paradigm", 80)
	b = appendField(b, start.Format("02.01.0615.04.05"), 16)
	b = appendField(b, strconv.Itoa(blockBytes*(1+len(h.Signals))), 8)
	b = appendField(b, variant, 44)
	b = append(b, RecordCount(h.Records)...)
	b = appendField(b, number(float64(samples)/h.RateHz), 8)
	b = appendField(b, strconv.Itoa(len(h.Signals)), 4)
	for f, width := range signalFieldBytes {
		for i, s := range h.Signals {
			fields := [len(signalFieldBytes)]string{
				fieldLabel: s.Label, fieldUnit: s.Unit,
				fieldPhysicalMin: number(s.PhysicalMin), fieldPhysicalMax: number(s.PhysicalMax),
				fieldDigitalMin: strconv.Itoa(s.DigitalMin), fieldDigitalMax: strconv.Itoa(s.DigitalMax),
				fieldSamples: strconv.Itoa(counts[i]),
			}
			b = appendField(b, fields[f], width)
		}
	}
	return b, nil
}

func (h Header) check() error {
	switch {
	case len(h.Signals) < 1 || len(h.Signals) > eeg.MaxChannels:
		return fmt.Errorf("%d channels; there must be 1 to %d", len(h.Signals), eeg.MaxChannels)
	case !(h.RateHz >= 0.01 && h.RateHz <= eeg.MaxRateHz):
		return fmt.Errorf("a rate of %g Hz; it must be 0.01 to %d", h.RateHz, eeg.MaxRateHz)
	case h.Records < -1 || h.Records > 99_999_999:
		return errors.New("the number of data records does not fit its field")
	}
	for _, s := range h.Signals {
		if s.DigitalMin < -1<<23 || s.DigitalMin >= s.DigitalMax || s.DigitalMax >= 1<<23 {
			return fmt.Errorf("channel %q has the digital range %d to %d", s.Label, s.DigitalMin, s.DigitalMax)
		}
		for _, limit := range []float64{s.PhysicalMin, s.PhysicalMax} {
			stated, err := strconv.ParseFloat(number(limit), 64)
			if err != nil || !(math.Abs(stated-limit) < 1e-6*math.Abs(s.PhysicalMax-s.PhysicalMin)) {
				return fmt.Errorf("channel %q has the range %g to %g, which 8 characters cannot state", s.Label, s.PhysicalMin, s.PhysicalMax)
			}
		}
	}
	return nil
}

// The fields of a signal, in the order of the file.
const (
	fieldLabel = iota
	_          // transducer
	fieldUnit
	fieldPhysicalMin
	fieldPhysicalMax
	fieldDigitalMin
	fieldDigitalMax
	_ // prefiltering
	fieldSamples
)

var signalFieldBytes = [...]int{16, 80, 8, 8, 8, 8, 8, 80, 8, 32}

// number formats x in at most 8 characters: with two digits and an exponent if it is too long.
func number(x float64) string {
	for decimals := 6; decimals >= 0; decimals-- {
		if s := strconv.FormatFloat(x, 'f', decimals, 64); len(s) <= 8 {
			if decimals > 0 {
				s = strings.TrimSuffix(strings.TrimRight(s, "0"), ".")
			}
			return s
		}
	}
	return fmt.Sprintf("%.1E", x)
}

func appendField(b []byte, s string, width int) []byte {
	end := len(b) + width
	for _, r := range norm.NFKD.String(s) {
		switch {
		case r >= 0x300 && r < 0x370: // an accent, parted from its letter
			continue
		case r == 'μ':
			r = 'u'
		case r < ' ' || r > '~':
			r = '_'
		}
		if len(b) < end {
			b = append(b, byte(r))
		}
	}
	for len(b) < end {
		b = append(b, ' ')
	}
	return b
}
