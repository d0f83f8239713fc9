package protocol

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"paradigm/assets"
)

// The limits, all far above real use.
const (
	maxCode        = 199 // Those above mark the run itself.
	maxClasses     = 150
	maxPhases      = 100
	maxDecodes     = 100
	maxTrials      = 100_000
	maxCues        = 2_000_000
	maxName        = 60   // characters
	maxText        = 5000 // characters
	minPhase       = time.Millisecond
	maxPhase       = time.Hour
	maxSession     = 1000 * time.Hour
	maxMediaFile   = 64 << 20
	maxMediaMemory = 1 << 30
)

// fault is what is wrong with a protocol, and the key that is at fault.
type fault struct{ key, message string }

func faultf(key, format string, args ...any) *fault {
	return &fault{key, fmt.Sprintf(format, args...)}
}

// Check reports the first fault of the protocol, with its remedy. It reads the
// sounds and pictures that have not been read yet.
func (p *Protocol) Check() error {
	if f := p.check(); f != nil {
		return errors.New(f.message)
	}
	return nil
}

// CheckDecoders reports a decoder that is not among the known ones.
func (p *Protocol) CheckDecoders(known []string) error {
	for i, name := range p.Decoders {
		if slices.Contains(known, name) {
			continue
		}
		err := fmt.Errorf("there is no decoder %q; choose from %s", name, strings.Join(known, ", "))
		if p.file != nil {
			return p.file.Errorf(fmt.Sprint("decoders.", i), "%v", err)
		}
		return err
	}
	return nil
}

func (p *Protocol) check() *fault {
	for _, step := range []func() *fault{p.checkHead, p.checkNames, p.checkPhases, p.checkCodes, p.checkCounts, p.checkDecode, p.checkSimulation} {
		if f := step(); f != nil {
			return f
		}
	}
	return nil
}

func (p *Protocol) checkHead() *fault {
	f := cmp.Or(
		checkName("name", "the protocol", p.Name),
		checkText("title", p.Title), checkText("description", p.Description),
		checkText("instructions", p.Instructions), checkText("after_practice", p.AfterPractice),
		checkText("at_break", p.AtBreak), checkText("at_end", p.AtEnd),
		checkText("in_pause", p.InPause), checkText("go_on", p.GoOn), checkText("decoded", p.Decoded),
	)
	return cmp.Or(f, checkList("decoders", "", "decoder", p.Decoders))
}

func (p *Protocol) checkNames() *fault {
	switch {
	case len(p.Phases) == 0:
		return faultf("", "the protocol has no phases; add a [[phase]] with a name and how long it lasts")
	case len(p.Phases) > maxPhases:
		return faultf("phase", "%d phases are over the limit of %d; use beats for a sound that repeats", len(p.Phases), maxPhases)
	case len(p.Classes) < 2:
		return faultf("class", "a protocol needs two classes or more to tell apart; add a [[class]] with a name")
	case len(p.Classes) > maxClasses:
		return faultf("class", "%d classes are over the limit of %d; split them among several protocols", len(p.Classes), maxClasses)
	}
	return cmp.Or(checkList("phase", ".name", "phase", p.phaseNames()), checkList("class", ".name", "class", p.classNames()))
}

func (p *Protocol) phaseNames() []string {
	return collect(p.Phases, func(phase Phase) string { return phase.Name })
}

func (p *Protocol) classNames() []string {
	return collect(p.Classes, func(class Class) string { return class.Name })
}

func collect[T any](items []T, text func(T) string) []string {
	out := make([]string, len(items))
	for i, item := range items {
		out[i] = text(item)
	}
	return out
}

// checkList checks the names at the keys list.0+suffix, list.1+suffix and so on.
func checkList(list, suffix, what string, names []string) *fault {
	seen := map[string]bool{}
	for i, name := range names {
		key := fmt.Sprint(list, ".", i, suffix)
		if f := checkName(key, fmt.Sprint(what, " ", i+1), name); f != nil {
			return f
		}
		if seen[name] {
			return faultf(key, "there is already a %s %q; give each its own name", what, name)
		}
		seen[name] = true
	}
	return nil
}

// checkName keeps a name fit for one cell of a table and one item of a flag's list.
func checkName(key, what, name string) *fault {
	switch {
	case strings.TrimSpace(name) == "":
		return faultf(key, `%s has no name; give it one, as name = "..."`, what)
	case utf8.RuneCountInString(name) > maxName:
		return faultf(key, "the name of %s is over %d characters; shorten it", what, maxName)
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) || strings.Contains(name, ","):
		return faultf(key, "the name %q holds a comma, a tab, a line break or the like; remove it", name)
	case strings.TrimSpace(name) != name:
		return faultf(key, "the name %q begins or ends with a space; remove it", name)
	}
	return nil
}

func checkText(key, text string) *fault {
	switch {
	case utf8.RuneCountInString(text) > maxText:
		return faultf(key, "the text %.20q is over %d characters; shorten it", text, maxText)
	case !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }):
		return faultf(key, "the text %.40q holds a control character; type it again", text)
	}
	return nil
}

func (p *Protocol) checkCounts() *fault {
	if p.Block < 0 {
		return faultf("block", "block is %d; give the trials of each class between two breaks, or 0 for no breaks", p.Block)
	}
	if p.Practice < 0 || p.Practice > 1000 {
		return faultf("practice", "practice is %d; give the number of practice trials, from 0 to 1000", p.Practice)
	}
	if err := p.checkSize(p.Trials); err != nil {
		return faultf("trials", "%v", err)
	}
	return nil
}

// checkSize refuses a plan with each trials of a class before it is allocated.
func (p *Protocol) checkSize(each int) error {
	if most := maxTrials / len(p.Classes); each < 1 || each > most {
		return fmt.Errorf("the number of trials of each class is %d; set trials to between 1 and %d", each, most)
	}
	rounds := each + (p.Practice+len(p.Classes)-1)/len(p.Classes)
	cues, length := 0, time.Duration(0)
	for class := range p.Classes {
		for phase := range p.Phases {
			c := p.Content(class, phase)
			cues, length = cues+1+len(c.Beats), length+c.Lasts.Max
		}
	}
	if cues > maxCues/rounds || length > maxSession/time.Duration(rounds) {
		return fmt.Errorf("%d trials of each class are over the limit of %d cues or %.0f hours a session; use fewer or shorter trials", each, maxCues, maxSession.Hours())
	}
	return nil
}

func (p *Protocol) checkSimulation() *fault {
	s := p.Simulation
	if s.Cap != "" && len(s.Channels) > 0 {
		return faultf("simulation.channels", "the simulation has both a cap and channels; keep one of them")
	}
	if _, err := assets.CapNamed(s.Cap); s.Cap != "" && err != nil {
		return faultf("simulation.cap", "%v", err)
	}
	for i, name := range s.Channels {
		if _, ok := assets.Electrode(name); !ok {
			return faultf("simulation.channels."+strconv.Itoa(i), "%.60q is no electrode of the 10-5 system; use names such as C3 or POz", name)
		}
	}
	if s.RateHz != 0 && !(s.RateHz >= 32 && s.RateHz <= 65536) {
		return faultf("simulation.rate", "the rate is %g; give samples a second, from 32 to 65536", s.RateHz)
	}
	return cmp.Or(checkList("simulation.channels", "", "channel", s.Channels), checkText("simulation.effect", s.Effect))
}
