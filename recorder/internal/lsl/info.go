package lsl

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"net/netip"
	"strings"
)

// Info is a stream's description of itself.
type Info struct {
	XMLName     xml.Name `xml:"info"`
	Name        string   `xml:"name"`
	Type        string   `xml:"type"`
	Channels    int      `xml:"channel_count"`
	Format      string   `xml:"channel_format"`
	SourceID    string   `xml:"source_id"`
	RateHz      float64  `xml:"nominal_srate"`
	Version     float64  `xml:"version"`
	CreatedAt   float64  `xml:"created_at"`
	UID         string   `xml:"uid"`
	Session     string   `xml:"session_id"`
	Host        string   `xml:"hostname"`
	Address4    string   `xml:"v4address"`
	DataPort    uint16   `xml:"v4data_port"`
	ServicePort uint16   `xml:"v4service_port"`
	// liblsl refuses a description without its IPv6 ports.
	DataPort6    uint16 `xml:"v6data_port"`
	ServicePort6 uint16 `xml:"v6service_port"`
	// Described is only in the full description.
	Described []channelInfo `xml:"desc>channels>channel"`

	// from is where the description came from.
	from netip.Addr
}

type channelInfo struct {
	Label string `xml:"label"`
	Name  string `xml:"name,omitempty"` // some programs write this instead
	Type  string `xml:"type"`
	Unit  string `xml:"unit,omitempty"`
}

const (
	maxInfoBytes = 4 << 20
	maxXMLDepth  = 32
)

// Sampled reports whether the stream has numbers at a regular rate, and so can be recorded.
func (i *Info) Sampled() bool {
	return i.RateHz > 0 && i.RateHz <= math.MaxFloat32 && formats[i.Format].bytes > 0
}

func parseInfo(b []byte) (Info, error) {
	// Programs on Windows put their code page's µ into what claims to be UTF-8.
	b = bytes.ToValidUTF8(b, []byte("µ"))
	var info Info
	decoder := xml.NewDecoder(bytes.NewReader(b))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	if err := xml.NewTokenDecoder(&shallow{decoder: decoder}).Decode(&info); err != nil {
		return Info{}, fmt.Errorf("the stream's description is damaged: %w", err)
	}
	if info.UID == "" || strings.ContainsAny(info.UID, " \r\n") {
		return Info{}, errors.New("the stream's description has no valid identifier")
	}
	return info, nil
}

// shallow refuses XML that is nested too deep.
type shallow struct {
	decoder *xml.Decoder
	depth   int
}

func (s *shallow) Token() (xml.Token, error) {
	token, err := s.decoder.Token()
	switch token.(type) {
	case xml.StartElement:
		if s.depth++; s.depth > maxXMLDepth {
			return nil, fmt.Errorf("it is nested more than %d deep", maxXMLDepth)
		}
	case xml.EndElement:
		s.depth--
	}
	return token, err
}

func (i *Info) encode() []byte {
	b, _ := xml.Marshal(i) // strings and numbers cannot fail
	return append([]byte("<?xml version=\"1.0\"?>\n"), b...)
}
