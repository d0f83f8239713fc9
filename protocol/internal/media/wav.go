// Package media decodes the sounds and pictures that a lab brings.
package media

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// Rate is the rate of decoded sounds, in samples a second.
const Rate = 48000

const maxSeconds = 600

// The format tags of WAV that are read.
const (
	tagPCM        = 1
	tagFloat      = 3
	tagALaw       = 6
	tagMuLaw      = 7
	tagExtensible = 0xfffe
)

const exportRemedy = "; export it again as a WAV file of 16-bit PCM"

// DecodeSound reads a WAV file as mono at Rate, with full scale at ±1. Channels
// are averaged, and the sound's onset stays where it is.
func DecodeSound(file []byte) ([]float32, error) {
	format, data, err := wavChunks(file)
	if err != nil {
		return nil, fmt.Errorf("%w%s", err, exportRemedy)
	}
	le := binary.LittleEndian
	tag, channels, rate, frame := le.Uint16(format), int(le.Uint16(format[2:])), int64(le.Uint32(format[4:])), int(le.Uint16(format[12:]))
	if tag == tagExtensible && len(format) >= 26 {
		tag = le.Uint16(format[24:])
	}
	if channels < 1 || channels > 32 || rate < 4000 || rate > 768000 || frame == 0 || frame%channels != 0 {
		return nil, fmt.Errorf("its header (%d channels at %d Hz, %d bytes a frame) is damaged%s", channels, rate, frame, exportRemedy)
	}
	width := frame / channels
	sample := sampleReader(tag, width)
	if sample == nil {
		return nil, fmt.Errorf("it is compressed, or in an unusual encoding (format %d, %d bits)%s", tag, le.Uint16(format[14:]), exportRemedy)
	}
	if bits := int(le.Uint16(format[14:])); bits == 0 || bits > 8*width {
		return nil, fmt.Errorf("its header (%d bits in %d bytes) is damaged%s", bits, width, exportRemedy)
	}
	frames := len(data) / frame
	if frames == 0 {
		return nil, errors.New("it holds no samples" + exportRemedy)
	}
	if int64(frames) > maxSeconds*rate {
		return nil, fmt.Errorf("it lasts over %d minutes; shorten it", maxSeconds/60)
	}
	mono := make([]float32, frames)
	for i := range mono {
		sum := 0.0
		for c := range channels {
			sum += sample(data[i*frame+c*width:])
		}
		if sum /= float64(channels); !(math.Abs(sum) <= 2) {
			return nil, fmt.Errorf("sample %d is %g, far beyond full scale%s", i, sum, exportRemedy)
		}
		mono[i] = float32(sum)
	}
	mono = resample(mono, rate)
	for i, x := range mono {
		mono[i] = max(-1, min(1, x))
	}
	return mono, nil
}

// wavChunks finds the format chunk, of 16 bytes or more, and the samples.
func wavChunks(file []byte) (format, data []byte, err error) {
	if len(file) < 12 || string(file[:4]) != "RIFF" && string(file[:4]) != "RF64" || string(file[8:12]) != "WAVE" {
		return nil, nil, errors.New("it is not a WAV file")
	}
	for rest := file[12:]; len(rest) >= 8 && (format == nil || data == nil); {
		id, size := string(rest[:4]), int64(binary.LittleEndian.Uint32(rest[4:]))
		rest = rest[8:]
		if id == "data" && size >= 0x7ff00000 { // Written to a pipe, its length unknown.
			size = int64(len(rest))
		}
		if size > int64(len(rest)) {
			return nil, nil, errors.New("the file is cut short")
		}
		switch id {
		case "fmt ":
			format = rest[:size]
		case "data":
			data = rest[:size]
		}
		rest = rest[min(size+size%2, int64(len(rest))):]
	}
	if len(format) < 16 || data == nil {
		return nil, nil, errors.New("its format or its samples are missing")
	}
	return format, data, nil
}

// sampleReader decodes one sample of width bytes; it is nil for other encodings.
func sampleReader(tag uint16, width int) func([]byte) float64 {
	switch {
	case tag == tagPCM && width == 1:
		return func(b []byte) float64 { return (float64(b[0]) - 128) / 128 }
	case tag == tagPCM && width <= 4:
		return func(b []byte) float64 {
			var x uint32
			for _, part := range b[:width] {
				x = x>>8 | uint32(part)<<24
			}
			return float64(int32(x)) / (1 << 31)
		}
	case tag == tagFloat && width == 4:
		return func(b []byte) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(b))) }
	case tag == tagFloat && width == 8:
		return func(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) }
	case tag == tagMuLaw && width == 1: // ITU-T G.711
		return func(b []byte) float64 {
			x := int(^b[0])
			return float64((x&15*8+132)<<(x>>4&7)-132) * float64(1-2*(x>>7)) / 32768
		}
	case tag == tagALaw && width == 1:
		return func(b []byte) float64 {
			x := int(b[0] ^ 0x55)
			size := x&15*16 + 8
			if segment := x >> 4 & 7; segment > 0 {
				size = (size + 256) << (segment - 1)
			}
			return float64(size*(2*(x>>7)-1)) / 32768
		}
	}
	return nil
}
