// Package brainvision reads BrainVision recordings: a header (.vhdr), markers
// (.vmrk) and samples (.eeg), as Brain Products' Core Data Format describes them.
package brainvision

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/label"
	"paradigm/eeg/internal/source"
	"paradigm/eeg/internal/text"
	"paradigm/eeg/internal/timeline"
)

var firstLine = regexp.MustCompile(`(?i)^\s*Brain ?Vision .*(Header|Marker) File`)

// Detect reports whether the file at path, which starts with head, is one of a
// BrainVision recording's three.
func Detect(path string, head []byte) bool {
	start, _ := io.ReadAll(io.LimitReader(text.NewReader(bytes.NewReader(head)), 200))
	return firstLine.Match(start) || isCompanion(path) && exists(withExtension(path, ".vhdr"))
}

func isCompanion(path string) bool {
	return slices.Contains([]string{".eeg", ".dat", ".vmrk"}, strings.ToLower(filepath.Ext(path)))
}

func withExtension(path, extension string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + extension
}

func exists(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// Open opens a recording by any of its three files. A marker's label is its
// description. "S 12" has the code 12; as in MNE, "R 12" has 1012 and "O 12" 2012.
func Open(path string) (*eeg.Recording, error) {
	if isCompanion(path) {
		path = withExtension(path, ".vhdr")
	}
	r := &eeg.Recording{Path: path, Format: "BrainVision"}
	if err := read(r); err != nil {
		if r.SampleReader != nil {
			r.Close()
		}
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return r, nil
}

func read(r *eeg.Recording) error {
	content, err := text.ReadFile(r.Path)
	if err != nil {
		return err
	}
	h := parseINI(content)
	factors, err := describe(r, h)
	if err != nil {
		return err
	}
	named := h.get(common, "DataFile")
	dataPath := companion(r, named, ".eeg", ".dat")
	if dataPath == "" {
		return fmt.Errorf("its samples are missing: there is neither %q, which it names, nor %q; keep the three files together",
			named, filepath.Base(withExtension(r.Path, ".eeg")))
	}
	if err := openSamples(r, h, dataPath, factors); err != nil {
		return err
	}
	named = h.get(common, "MarkerFile")
	if markerPath := companion(r, named, ".vmrk"); markerPath != "" {
		if content, err = text.ReadFile(markerPath); err != nil {
			return err
		}
		if err := readMarkers(r, content); err != nil {
			return err
		}
	} else if named != "" {
		r.Warnf("the marker file %q is missing, so its events are too", named)
	}
	err = timeline.AddTriggers(r, nil)
	timeline.Tidy(r)
	return err
}

// companion finds a file that the header names, in the header's own folder. One
// with the header's own name comes first: the three are often renamed together,
// and the old name may since have gone to another recording.
func companion(r *eeg.Recording, named string, extensions ...string) string {
	named = named[strings.LastIndexAny(named, `/\`)+1:]
	named = strings.ReplaceAll(named, "$b", filepath.Base(withExtension(r.Path, "")))
	if own := filepath.Ext(named); own != "" {
		extensions = slices.Insert(extensions, 0, own)
	}
	var paths []string
	for _, extension := range extensions {
		paths = append(paths, withExtension(r.Path, extension))
	}
	for _, path := range append(paths, filepath.Join(filepath.Dir(r.Path), named)) {
		if exists(path) && path != r.Path {
			if named != "" && filepath.Base(path) != named {
				r.Warnf("the header names %q, but the files were renamed: %q is read", named, filepath.Base(path))
			}
			r.Companions = append(r.Companions, path)
			return path
		}
	}
	return ""
}

// describe fills in the rate and the channels, and returns each one's factor from stored values.
func describe(r *eeg.Recording, h ini) ([]float64, error) {
	if kind := h.get(common, "DataType"); kind != "" && !strings.EqualFold(kind, "TIMEDOMAIN") {
		return nil, fmt.Errorf("it holds %s data; export the signals over time", kind)
	}
	count, ok := text.Whole(h.get(common, "NumberOfChannels"))
	if !ok || count < 1 || count > eeg.MaxChannels {
		return nil, h.damaged(common, "NumberOfChannels", fmt.Sprintf("1 to %d", eeg.MaxChannels))
	}
	interval, _ := text.Number(h.get(common, "SamplingInterval"))
	if r.RateHz = 1e6 / interval; r.RateHz < 1e-3 || r.RateHz > eeg.MaxRateHz {
		return nil, h.damaged(common, "SamplingInterval", "a number of microseconds from 1 up")
	}
	factors := make([]float64, count)
	for c := range factors {
		key := fmt.Sprintf("Ch%d", c+1)
		f := fields(h.get(channelInfos, key), 4)
		resolution, ok := text.Number(f[2])
		if f[2] == "" {
			resolution, ok = 1, true
		}
		if _, decimalComma := text.Whole(f[3]); !ok || resolution == 0 || decimalComma || h.get(channelInfos, key) == "" {
			return nil, h.damaged(channelInfos, key, "name,reference,resolution,unit")
		}
		if f[3] == "" {
			f[3] = eeg.Microvolt
		}
		channel, factor := label.Channel(f[0], f[3], "")
		if factors[c] = factor * resolution; channel.Type == eeg.Trigger {
			factors[c] = 1
		}
		r.Channels = append(r.Channels, channel)
	}
	label.MakeUnique(r)
	return factors, nil
}

func openSamples(r *eeg.Recording, h ini, path string, factors []float64) error {
	var vectorised bool
	switch strings.ToUpper(h.get(common, "DataOrientation")) {
	case "", "MULTIPLEXED":
	case "VECTORIZED":
		vectorised = true
	default:
		return h.damaged(common, "DataOrientation", "MULTIPLEXED or VECTORIZED")
	}
	if strings.EqualFold(h.get(common, "DataFormat"), "ASCII") {
		return readASCII(r, h, path, factors, vectorised)
	}
	number, ok := map[string]source.Number{
		"INT_16": source.Int16, "UINT_16": source.Uint16, "INT_32": source.Int32, "IEEE_FLOAT_32": source.Float32,
	}[strings.ToUpper(h.get(binaryInfos, "BinaryFormat"))]
	if !ok {
		return h.damaged(binaryInfos, "BinaryFormat", "INT_16, UINT_16, INT_32 or IEEE_FLOAT_32")
	}
	if strings.EqualFold(h.get(binaryInfos, "UseBigEndianOrder"), "YES") {
		return errors.New("its samples are big-endian, which is not read; export them in the usual byte order")
	}
	for _, key := range []string{"DataOffset", "ChannelOffset", "SegmentHeaderSize", "TrailerSize"} {
		if size, _ := text.Whole(h.get(binaryInfos, key)); size != 0 {
			return fmt.Errorf("its samples lie among other data (%s=%d), which is not read; export them as a plain binary file", key, size)
		}
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	s := &sampleReader{File: f, number: number, factors: factors, vectorised: vectorised}
	r.SampleReader = s
	info, err := f.Stat()
	if err != nil {
		return err
	}
	frame := int64(len(factors) * number.Bytes)
	s.samples = int(info.Size() / frame)
	r.Samples = s.samples
	stated, isStated := text.Whole(h.get(common, "DataPoints"))
	switch miscounted := isStated && stated != s.samples; {
	case vectorised && (miscounted || info.Size()%frame != 0):
		return fmt.Errorf("%s is cut short or damaged: it stores one channel after another, and its %d bytes do not say where each begins; copy it again",
			filepath.Base(path), info.Size())
	case miscounted:
		r.Warnf("the header counts %d samples, but the file holds %d; those are read", stated, s.samples)
	case info.Size()%frame != 0:
		r.Warnf("the last sample is incomplete and is left out")
	}
	return nil
}
