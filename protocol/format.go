package protocol

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// format writes the protocol as TOML, laid out and commented as the built-ins
// are. A general encoder would give each class's every phase a table of its own.
func (p *Protocol) format() []byte {
	var out bytes.Buffer
	write := func(heading string, s settings) {
		if len(s) > 0 {
			fmt.Fprintf(&out, "%s%s\n\n", heading, strings.Join(s, "\n"))
		}
	}
	var head settings
	head.number("version", version)
	head.text("name", p.Name)
	head.text("title", p.Title)
	if p.Description != "" {
		head.add("description", paragraph(p.Description))
	}
	write("", head)
	write("", settings{
		fmt.Sprintf("trials = %d  # of each class", p.Trials),
		fmt.Sprintf("block = %d  # trials of each class between breaks; 0 for no breaks", p.Block),
		fmt.Sprintf("practice = %d  # trials in all, never decoded", p.Practice),
		"background = " + quote(p.Background.String()),
		fmt.Sprintf("feedback = %t  # with a model: show the participant what was decoded", p.Feedback),
		"decoders = " + list(collect(p.Decoders, quote), false),
	})
	write("", settings{
		"instructions = " + paragraph(p.Instructions), "after_practice = " + paragraph(p.AfterPractice),
		"at_break = " + paragraph(p.AtBreak), "at_end = " + paragraph(p.AtEnd),
		"in_pause = " + paragraph(p.InPause), "go_on = " + paragraph(p.GoOn), "decoded = " + paragraph(p.Decoded),
	})

	out.WriteString("# Every trial passes through these phases.\n\n")
	for _, phase := range p.Phases {
		write("[[phase]]\n", append(settings{"name = " + quote(phase.Name)}, phase.settings()...))
	}
	out.WriteString("# Each class says what differs for it, during which phase.\n\n")
	for _, class := range p.Classes {
		s := settings{"name = " + quote(class.Name)}
		for _, phase := range p.Phases {
			key := "during." + quoteKey(phase.Name)
			if own := class.During[phase.Name].settings(); strings.Contains(own.inline(), "\n") {
				for _, setting := range own {
					s = append(s, key+"."+setting)
				}
			} else if len(own) > 0 {
				s.add(key, own.inline())
			}
		}
		write("[[class]]\n", s)
	}
	out.WriteString("# What is decoded. The first entry gives the session's verdict.\n\n")
	for _, d := range p.Decode {
		write("[[decode]]\n", d.settings())
	}
	var simulation settings
	simulation.text("cap", p.Simulation.Cap)
	simulation.texts("channels", p.Simulation.Channels)
	if p.Simulation.RateHz != 0 {
		simulation.add("rate", strconv.FormatFloat(p.Simulation.RateHz, 'f', -1, 64))
	}
	simulation.text("effect", p.Simulation.Effect)
	write("[simulation]\n", simulation)
	return bytes.TrimSuffix(out.Bytes(), []byte("\n"))
}

func (c Content) settings() settings {
	var s settings
	s.text("text", c.Text)
	s.texts("texts", c.Texts)
	s.text("shape", string(c.Shape))
	s.text("picture", c.Picture)
	s.texts("pictures", c.Pictures)
	s.text("sound", c.Sound)
	s.texts("beats", collect(c.Beats, Duration.String))
	if c.happens() {
		s.text("lasts", c.Lasts.String())
	}
	s.number("code", c.Code)
	s.number("beat_code", c.BeatCode)
	return s
}

func (d Decode) settings() settings {
	s := settings{"name = " + quote(d.Name)}
	interval := func(key string, in Interval) {
		if in != (Interval{}) {
			s.add(key, settings{"phase = " + quote(in.Phase), "from = " + quote(in.From.String()), "to = " + quote(in.To.String())}.inline())
		}
	}
	interval("window", d.Window)
	interval("baseline", d.Baseline)
	interval("control", d.Control)
	if len(d.Groups) > 0 {
		s.add("groups", list(collect(d.Groups, func(g Group) string {
			return settings{"name = " + quote(g.Name), "classes = " + list(collect(g.Classes, quote), false)}.inline()
		}), true))
	}
	return s
}

// settings are the lines "key = value" of one table. Zero values are left out.
type settings []string

func (s *settings) add(key, value string) { *s = append(*s, key+" = "+value) }

func (s *settings) number(key string, n int) {
	if n != 0 {
		s.add(key, strconv.Itoa(n))
	}
}

func (s *settings) text(key, text string) {
	if text != "" {
		s.add(key, quote(text))
	}
}

func (s *settings) texts(key string, texts []string) {
	if len(texts) > 0 {
		s.add(key, list(collect(texts, quote), len(strings.Join(texts, `", "`)) > 80))
	}
}

func (s settings) inline() string { return "{ " + strings.Join(s, ", ") + " }" }

func list(values []string, tall bool) string {
	if tall {
		return "[\n  " + strings.Join(values, ",\n  ") + ",\n]"
	}
	return "[" + strings.Join(values, ", ") + "]"
}

// Check allows no control characters but these two.
var (
	lineEscapes      = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\t", `\t`)
	paragraphEscapes = strings.NewReplacer(`\`, `\\`, `""`, `"\"`)
	bareKey          = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)
)

func quote(text string) string { return `"` + lineEscapes.Replace(text) + `"` }

func quoteKey(key string) string {
	if bareKey.MatchString(key) {
		return key
	}
	return quote(key)
}

// paragraph quotes a text so that its lines stay lines.
func paragraph(text string) string {
	if !strings.Contains(text, "\n") || strings.HasSuffix(text, `"`) {
		return quote(text)
	}
	return "\"\"\"\n" + paragraphEscapes.Replace(text) + `"""`
}
