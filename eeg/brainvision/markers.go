package brainvision

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/label"
	"paradigm/eeg/internal/text"
	"paradigm/eeg/internal/timeline"
)

var portMarker = regexp.MustCompile(`^([SRO]) *(\d{1,5})$`)

// readMarkers reads entries "Mk1=type,description,position,length", whose
// positions count from 1. A new segment after the first is a jump in time.
func readMarkers(r *eeg.Recording, content string) error {
	var jumps []int
	unreadable := 0
	for s, value := range entries(content) {
		if s.section != markerInfos || !strings.HasPrefix(s.key, "mk") {
			continue
		}
		f := fields(value, 4)
		position, ok := text.Whole(f[2])
		length, _ := text.Whole(f[3])
		switch parts := portMarker.FindStringSubmatch(f[1]); {
		case !ok:
			unreadable++
		case len(r.Events) == eeg.MaxEvents:
			return fmt.Errorf("it has more than %d markers, which is the limit", eeg.MaxEvents)
		case strings.EqualFold(f[0], "New Segment"):
			if position > 1 {
				jumps = append(jumps, position-1)
			}
		case parts != nil:
			code, _ := strconv.Atoi(parts[2])
			r.Events = append(r.Events, eeg.Event{Sample: position - 1, Code: code + 1000*strings.Index("SRO", parts[1]), Label: f[1]})
		default:
			label.Mark(r, position-1, length, cmp.Or(f[1], f[0], "marker"))
		}
	}
	if unreadable > 0 {
		r.Warnf("%d markers have no position and are left out", unreadable)
	}
	timeline.AddJumps(r, jumps)
	return nil
}
