package xdf

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/label"
	"paradigm/eeg/internal/source"
	"paradigm/eeg/internal/text"
)

const (
	maxStreams     = 1024
	maxXMLBytes    = 16 << 20
	maxXMLDepth    = 64
	maxMarkerBytes = 1 << 20
)

// header is a stream's description, as Lab Streaming Layer gives it.
type header struct {
	Name     string `xml:"name"`
	Type     string `xml:"type"`
	Count    string `xml:"channel_count"`
	Rate     string `xml:"nominal_srate"`
	Format   string `xml:"channel_format"`
	Channels []struct {
		Label string `xml:"label"`
		Name  string `xml:"name"`
		Type  string `xml:"type"`
		Unit  string `xml:"unit"`
	} `xml:"desc>channels>channel"`
}

type stream struct {
	header
	channels int
	rateHz   float64
	number   source.Number // zero for text
	closed   bool          // it has a sound footer

	stamps  []float64 // of each sample
	markers []string  // of each sample, in a marker stream
	blocks  []block
	offsets []clockOffset
}

var numbers = map[string]source.Number{
	"int8": source.Int8, "int16": source.Int16, "int32": source.Int32, "int64": source.Int64,
	"float32": source.Float32, "double64": source.Float64, "string": {},
}

func newStream(description []byte) (*stream, error) {
	s := &stream{}
	if err := decodeXML(description, &s.header); err != nil {
		return nil, fmt.Errorf("a stream's header is damaged: %w", err)
	}
	var ok bool
	if s.channels, ok = text.Whole(s.Count); !ok || s.channels < 1 || s.channels > eeg.MaxChannels {
		return nil, fmt.Errorf("stream %.60q states %.20q channels; there must be 1 to %d", s.Name, s.Count, eeg.MaxChannels)
	}
	if s.rateHz, ok = text.Number(s.Rate); !ok || s.rateHz != 0 && s.rateHz < 1e-3 || s.rateHz > eeg.MaxRateHz {
		return nil, fmt.Errorf("stream %.60q states a rate of %.20q; it must be 0 to %d Hz", s.Name, s.Rate, eeg.MaxRateHz)
	}
	if s.number, ok = numbers[strings.TrimSpace(s.Format)]; !ok {
		return nil, fmt.Errorf("stream %.60q has the unknown format %.20q", s.Name, s.Format)
	}
	return s, nil
}

func decodeXML(content []byte, into any) error {
	content = []byte(text.String(bytes.TrimRight(content, "\x00")))
	decoder := func() *xml.Decoder {
		d := xml.NewDecoder(bytes.NewReader(content))
		d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
		return d
	}
	for d, depth := decoder(), 0; ; {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) {
			return decoder().Decode(into)
		} else if err != nil {
			return err
		}
		switch token.(type) {
		case xml.StartElement:
			if depth++; depth > maxXMLDepth {
				return fmt.Errorf("its XML is nested deeper than the limit of %d", maxXMLDepth)
			}
		case xml.EndElement:
			depth--
		}
	}
}

func (s *stream) isMarkers() bool {
	return s.number.Bytes == 0 || s.rateHz == 0 && (s.channels == 1 || label.Type(s.Type) == eeg.Trigger)
}

// spareInput names the inputs that take an electrode anywhere, the scalp included.
var spareInput = regexp.MustCompile(`(?i)exg|aux`)

// describeChannels adds the stream's channels to a recording, and returns each
// one's factor from stored values.
func (s *stream) describeChannels(r *eeg.Recording) []float64 {
	factors := make([]float64, s.channels)
	unitless := 0
	for c := range factors {
		var name, unit string
		var kind eeg.ChannelType
		if c < len(s.Channels) {
			name, unit = cmp.Or(s.Channels[c].Label, s.Channels[c].Name), s.Channels[c].Unit
			kind = label.Type(s.Channels[c].Type)
		}
		// Many programs call every channel EEG, their trigger too, so a telling name counts for more.
		if kind == eeg.EEG && !spareInput.MatchString(name) {
			kind = eeg.GuessType(label.Name(name))
		}
		var channel eeg.Channel
		channel, factors[c] = label.Channel(name, unit, kind)
		if channel.Type == eeg.EEG && unit == "" {
			unitless++
		}
		r.Channels = append(r.Channels, channel)
	}
	if len(s.Channels) < s.channels {
		r.Warnf("stream %.60q has no labels for %d of its channels, so they are numbered", s.Name, s.channels-len(s.Channels))
	}
	if unitless > 0 {
		r.Warnf("%d channels have no unit, and are taken to be in µV", unitless)
	}
	label.MakeUnique(r)
	return factors
}
