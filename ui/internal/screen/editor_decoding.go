package screen

import (
	"slices"
	"time"

	"fyne.io/fyne/v2"

	"paradigm/analysis"
	"paradigm/protocol"
	"paradigm/ui/internal/look"
)

func (s *sheet) decoding() (rows []fyne.CanvasObject) {
	for i := range s.p.Decode {
		d := &s.p.Decode[i]
		if len(s.p.Decode) > 1 {
			rows = append(rows, look.Strong(d.Name))
		}
		rows = append(rows,
			s.interval(d.Name, "Decode", &d.Window, false, "When the participant imagines."),
			s.interval(d.Name, "Control", &d.Control, true, "Before the class is told: it should be at chance."),
			s.interval(d.Name, "Baseline", &d.Baseline, true, "A quiet stretch, for the decoders that use one."))
	}
	return append(rows, look.Inset(4, 0, look.Caption("The verdict rests on the decoders ticked here, before any data exist. Each one more raises the bar for all.").Wrapped()),
		s.decoders(&s.p.Decoders))
}

// interval edits a stretch of the trial. One that is not optional is the decoded window, whose phase must tell the classes apart.
func (s *sheet) interval(decode, title string, in *protocol.Interval, optional bool, hint string) fyne.CanvasObject {
	const none = "(none)"
	options, selected := s.phaseNames(), in.Phase
	if optional {
		options = append(options, none)
	}
	if selected == "" {
		selected = none
	}
	phase := look.Choice(options, selected, func(name string) {
		s.reshapes(func() {
			at := slices.Index(s.phaseNames(), name)
			switch {
			case at < 0 && optional:
				*in = protocol.Interval{}
			case at < 0:
			case *in == protocol.Interval{}:
				*in = protocol.Interval{Phase: name, To: protocol.Duration(time.Second)}
			default:
				if in.Phase = name; !optional {
					s.p.MarkClasses(at)
				}
			}
		})()
	})
	times := look.Row(look.Body("from"), look.Sized(76, 0, s.valueBox(title+" of "+decode+", from", &in.From)),
		look.Body("to"), look.Sized(76, 0, s.valueBox(title+" of "+decode+", to", &in.To)), look.Body("after the start of"))
	look.Reveal(times, selected != none)
	return look.Row(look.Sized(64, 0, look.Body(title)), times, look.Sized(130, 0, phase), look.Grow(look.Caption(hint).Clipped()))
}

// decoders returns a check box for each decoder.
func (f *form) decoders(chosen *[]string) fyne.CanvasObject {
	list := look.Column(0)
	for _, d := range analysis.Decoders() {
		list.Add(look.Row(look.Sized(140, 0, f.member(d.Name, d.Name, chosen)), look.Grow(look.Caption(sentence(d.Summary)).Wrapped())))
	}
	return list
}
