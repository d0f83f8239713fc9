package edf

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/label"
	"paradigm/eeg/internal/timeline"
)

// Copy writes the EDF or BDF file at path to w, byte for byte but for its
// patient field, which may hold a name and is replaced by the subject's code.
func Copy(w io.Writer, path, subject string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	head := make([]byte, 88)
	if _, err := io.ReadFull(f, head); err != nil {
		return err
	}
	if _, err := w.Write(appendField(head[:8], patientField(subject), 80)); err != nil {
		return err
	}
	_, err = io.Copy(w, f)
	return err
}

// Write writes a recording as BDF+, each channel in 2^24 steps between its
// least and greatest values. Events become annotations: their code or, with
// none, their label. Gaps are annotated as BAD_ACQ_SKIP, and so are values that
// are not numbers and the padding that fills the last record.
func Write(w io.Writer, r *eeg.Recording, subject string) error {
	n := RecordSamples(r.RateHz)
	signals, gaps, err := survey(r, n)
	if err != nil {
		return err
	}
	h := Header{Subject: subject, RateHz: r.RateHz, Signals: signals, Records: (r.Samples + n - 1) / n}
	if padding := h.Records*n - r.Samples; padding > 0 {
		gaps = append(gaps, eeg.Gap{Sample: r.Samples, Length: padding})
	}
	notes, noteSamples := annotate(r, gaps, h.Records, n)
	header, err := h.encode(noteSamples)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, bufferBytes)
	_, _ = out.Write(header) // a bufio.Writer keeps its error for the next call
	stored := make([]int32, len(signals))
	var record []byte
	err = timeline.EachBlock(r, n, func(from int, block [][]float32) error {
		record = record[:0]
		for c, s := range signals {
			steps := float64(s.DigitalMax-s.DigitalMin) / (s.PhysicalMax - s.PhysicalMin)
			for i := range n {
				if i < len(block[c]) && isFinite(block[c][i]) {
					stored[c] = int32(math.Round((float64(block[c][i])-s.PhysicalMin)*steps)) + int32(s.DigitalMin)
				}
				record = append(record, byte(stored[c]), byte(stored[c]>>8), byte(stored[c]>>16))
			}
		}
		record = append(record, notes[from/n]...)
		record = append(record, make([]byte, 3*noteSamples-len(notes[from/n]))...)
		_, err := out.Write(record)
		return err
	})
	return cmp.Or(err, out.Flush())
}

func isFinite(x float32) bool { return x-x == 0 }

// survey finds each channel's range, and adds to the recording's gaps the
// samples at which an EEG channel that has numbers elsewhere has none.
func survey(r *eeg.Recording, n int) ([]Signal, []eeg.Gap, error) {
	low := slices.Repeat([]float64{math.Inf(1)}, len(r.Channels))
	high := slices.Repeat([]float64{math.Inf(-1)}, len(r.Channels))
	holes := make([][]eeg.Gap, len(r.Channels))
	err := timeline.EachBlock(r, n, func(from int, block [][]float32) error {
		for c, values := range block {
			for i, v := range values {
				if isFinite(v) {
					low[c], high[c] = min(low[c], float64(v)), max(high[c], float64(v))
				} else if last := len(holes[c]) - 1; last >= 0 && holes[c][last].Sample+holes[c][last].Length == from+i {
					holes[c][last].Length++
				} else {
					holes[c] = append(holes[c], eeg.Gap{Sample: from + i, Length: 1})
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	signals, gaps := make([]Signal, len(r.Channels)), slices.Clone(r.Gaps)
	for c, channel := range r.Channels {
		switch {
		case channel.Type == eeg.Trigger:
			signals[c] = StatusSignal()
			continue
		case low[c] > high[c]:
			low[c], high[c] = -1, 1
		case channel.Type == eeg.EEG:
			gaps = append(gaps, holes[c]...)
		}
		least, most := math.Floor(low[c]), math.Floor(high[c])+1
		if least <= -1e7 || most >= 1e8 {
			if channel.Type != eeg.Misc {
				return nil, nil, fmt.Errorf("channel %q ranges from %g to %g, which is too wide for 24 bits to keep its signal", channel.Name, low[c], high[c])
			}
			// A counter or a time stamp. The header states two digits of so long a number.
			step := math.Pow10(int(math.Log10(max(-least, most))) - 1)
			least, most = step*math.Floor(low[c]/step), step*(math.Floor(high[c]/step)+1)
		}
		signals[c] = Signal{channel.Name, channel.Unit, least, most, -1 << 23, 1<<23 - 1}
	}
	slices.SortFunc(gaps, func(a, b eeg.Gap) int {
		return cmp.Or(cmp.Compare(a.Sample, b.Sample), cmp.Compare(a.Length, b.Length))
	})
	return signals, slices.Compact(gaps), nil
}

// annotate returns each record's annotations, and the 3-byte samples that the longest takes.
func annotate(r *eeg.Recording, gaps []eeg.Gap, records, n int) (notes [][]byte, samples int) {
	recordSeconds, _ := strconv.ParseFloat(number(float64(n)/r.RateHz), 64)
	seconds := func(samples int) float64 { return float64(samples) * recordSeconds / float64(n) }
	notes = make([][]byte, records)
	for k := range notes {
		notes[k] = fmt.Appendf(nil, "+%.7f\x14\x14\x00", seconds(k*n))
	}
	add := func(sample, length int, text string) {
		text = strings.Map(func(r rune) rune { return max(r, ' ') }, text)
		notes[sample/n] = fmt.Appendf(notes[sample/n], "+%.7f\x15%.7f\x14%s\x14\x00", seconds(sample), seconds(length), text)
	}
	for _, e := range r.Events {
		if e.Code != 0 {
			e.Label = strconv.Itoa(e.Code)
		}
		add(e.Sample, 0, e.Label)
	}
	for _, g := range gaps {
		add(g.Sample, g.Length, label.Gap)
	}
	for _, note := range notes {
		samples = max(samples, (len(note)+2)/3)
	}
	return notes, samples
}
