package edf

import (
	"bytes"
	"fmt"
	"math"
	"sort"

	"paradigm/eeg"
	"paradigm/eeg/internal/label"
	"paradigm/eeg/internal/text"
	"paradigm/eeg/internal/timeline"
)

// maxAnnotationBytes limits one record's annotation signal.
const maxAnnotationBytes = 16 << 20

// annotationList is an EDF+ time-stamped annotation list.
type annotationList struct {
	onset, duration float64 // s
	texts           []string
}

// stretch is a run of records with no jump in time.
type stretch struct {
	onset  float64 // s
	sample int
}

// readAnnotations adds the events of the annotation signals, and a gap wherever
// a record does not start at the end of the one before (EDF+D). Times count
// from the header's whole second, which the first sample may follow.
func (s *sampleReader) readAnnotations(r *eeg.Recording) error {
	var lists []annotationList
	var stretches []stretch
	unreadable, keepsTime := 0, true
	for _, signal := range s.signals {
		if !signal.isAnnotations() || s.records == 0 {
			continue
		}
		if signal.samples*s.width > maxAnnotationBytes {
			return damaged("size of the annotations in a record", fmt.Sprint(signal.samples*s.width), "at most 16 MB")
		}
		raw := make([]byte, signal.samples*s.width)
		for record := range s.records {
			if err := s.readAt(raw, record, signal.offset); err != nil {
				return err
			}
			found, bad := parseAnnotations(raw)
			unreadable += bad
			if keepsTime && len(found) > 0 && found[0].texts[0] == "" {
				stretches = extend(stretches, stretch{found[0].onset, record * s.recordSamples}, r.RateHz)
			}
			for _, list := range found {
				if len(list.texts) > 1 || list.texts[0] != "" {
					lists = append(lists, list)
				}
			}
			if len(lists) > eeg.MaxEvents {
				return fmt.Errorf("it has more than %d annotations, which is the limit", eeg.MaxEvents)
			}
		}
		keepsTime = false
	}
	if unreadable > 0 {
		r.Warnf("%d annotations are damaged and are left out", unreadable)
	}
	if len(stretches) == 0 {
		stretches = []stretch{{}}
	}
	stretches[0] = stretch{onset: stretches[0].onset - float64(stretches[0].sample)/r.RateHz}
	var jumps []int
	for _, next := range stretches[1:] {
		jumps = append(jumps, next.sample)
	}
	timeline.AddJumps(r, jumps)
	for _, list := range lists {
		sample := locate(stretches, list.onset, r.RateHz)
		for _, marker := range list.texts {
			if marker != "" {
				label.Mark(r, sample, timeline.Nearest(list.duration*r.RateHz), marker)
			}
		}
	}
	return nil
}

// extend adds next unless it carries on from the last stretch. Some programs
// round their time stamps to a millisecond.
func extend(stretches []stretch, next stretch, rateHz float64) []stretch {
	if n := len(stretches); n > 0 {
		expected := stretches[n-1].onset + float64(next.sample-stretches[n-1].sample)/rateHz
		if math.Abs(next.onset-expected) <= max(0.5/rateHz, 0.001) {
			return stretches
		}
	}
	return append(stretches, next)
}

// locate returns the sample at a time, or -1 if none was recorded then.
func locate(stretches []stretch, onset, rateHz float64) int {
	i := sort.Search(len(stretches), func(i int) bool { return stretches[i].onset > onset+0.5/rateHz })
	in := stretches[max(0, i-1)]
	offset := timeline.Nearest((onset - in.onset) * rateHz)
	if offset < 0 || i < len(stretches) && in.sample+offset >= stretches[i].sample {
		return -1
	}
	return in.sample + offset
}

// parseAnnotations reads "+onset[\x15duration]\x14text\x14...\x00" repeatedly.
// Each list that it returns has at least one text, which may be empty.
func parseAnnotations(raw []byte) (lists []annotationList, unreadable int) {
	for entry := range bytes.SplitSeq(bytes.TrimRight(raw, "\x00 "), []byte{0}) {
		if len(entry) == 0 {
			continue
		}
		stamp, rest, separated := bytes.Cut(entry, []byte{0x14})
		start, length, _ := bytes.Cut(stamp, []byte{0x15})
		onset, ok := text.Number(string(start))
		if !ok || !separated {
			unreadable++
			continue
		}
		list := annotationList{onset: onset}
		list.duration, _ = text.Number(string(length))
		for marker := range bytes.SplitSeq(bytes.TrimSuffix(rest, []byte{0x14}), []byte{0x14}) {
			list.texts = append(list.texts, text.String(marker))
		}
		lists = append(lists, list)
	}
	return lists, unreadable
}
