package protocol

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

// place is where some content stands, as a key and in words.
type place struct{ key, words string }

func (at place) faultf(setting, format string, args ...any) *fault {
	return faultf(at.key+"."+setting, "%s: %s", at.words, fmt.Sprintf(format, args...))
}

func (p *Protocol) phasePlace(phase int) place {
	return place{fmt.Sprint("phase.", phase), fmt.Sprintf("phase %q", p.Phases[phase].Name)}
}

func (p *Protocol) classPlace(class int, phase string) place {
	return place{fmt.Sprint("class.", class, ".during.", phase), fmt.Sprintf("class %q during %.60q", p.Classes[class].Name, phase)}
}

// placeOf is the class's entry for a phase if it has one, and else the phase.
func (p *Protocol) placeOf(class, phase int) place {
	name := p.Phases[phase].Name
	if _, own := p.Classes[class].During[name]; own {
		return p.classPlace(class, name)
	}
	return p.phasePlace(phase)
}

func (p *Protocol) checkPhases() *fault {
	for i, phase := range p.Phases {
		if f := p.checkContent(p.phasePlace(i), phase.Content); f != nil {
			return f
		}
	}
	for i, class := range p.Classes {
		for _, name := range slices.Sorted(maps.Keys(class.During)) {
			at := p.classPlace(i, name)
			if p.phaseIndex(name) < 0 {
				return at.faultf("", "there is no such phase; use one of %s", strings.Join(p.phaseNames(), ", "))
			}
			if f := p.checkContent(at, class.During[name]); f != nil {
				return f
			}
		}
	}
	for i, phase := range p.Phases {
		used := false
		for j, class := range p.Classes {
			happens := p.Content(j, i).happens()
			if _, own := class.During[phase.Name]; own && !happens {
				used = false
				break
			}
			used = used || happens
		}
		if !used {
			return p.phasePlace(i).faultf("lasts", `it has no length; add one, such as lasts = "2s"`)
		}
	}
	for class := range p.Classes {
		if f := p.checkSounds(class); f != nil {
			return f
		}
	}
	return nil
}

// checkContent checks each setting by itself.
func (p *Protocol) checkContent(at place, c Content) *fault {
	switch {
	case c.Lasts != Span{} && (c.Lasts.Min < minPhase || c.Lasts.Max < c.Lasts.Min || c.Lasts.Max > maxPhase):
		return at.faultf("lasts", "it lasts %v; give a length from 1 ms to an hour, the shorter end of a range first", c.Lasts)
	case c.Code < 0 || c.Code > maxCode:
		return at.faultf("code", "code %d is out of range; use 1 to %d (those above mark the run itself)", c.Code, maxCode)
	case c.BeatCode < 0 || c.BeatCode > maxCode:
		return at.faultf("beat_code", "code %d is out of range; use 1 to %d (those above mark the run itself)", c.BeatCode, maxCode)
	case c.visuals() > 1:
		return at.faultf("", "it shows more than one thing; keep one of text, texts, shape, picture and pictures")
	case !slices.Contains([]Shape{"", Cross, Circle, Square}, c.Shape):
		return at.faultf("shape", "there is no shape %.40q; use %s, %s or %s, or a picture", c.Shape, Cross, Circle, Square)
	case slices.Contains(c.Texts, ""), slices.Contains(c.Pictures, ""):
		return at.faultf("", "its list has an empty entry; fill it in or remove it")
	}
	for i, beat := range c.Beats {
		if beat < 0 || beat > Duration(maxPhase) || i > 0 && beat < c.Beats[i-1]+Duration(minPhase) {
			return at.faultf("beats", "beat %d is at %v; list the beats in rising order from 0s, at least 1 ms apart", i+1, beat)
		}
	}
	for i, text := range c.Texts {
		if f := checkText(fmt.Sprint(at.key, ".texts.", i), text); f != nil {
			return f
		}
	}
	var failed *fault
	c.eachMedium(func(setting string, ref reference) string {
		if failed = cmp.Or(failed, checkText(at.key+"."+setting, ref.name)); failed == nil {
			if _, err := p.library().load(ref); err != nil {
				failed = at.faultf(setting, "%v", err)
			}
		}
		return ref.name
	})
	return cmp.Or(failed, checkText(at.key+".text", c.Text))
}

// eachMedium visits the sounds and pictures that c names, and returns c with
// the names that visit gave them.
func (c Content) eachMedium(visit func(setting string, ref reference) string) Content {
	if c.Sound != "" {
		c.Sound = visit("sound", reference{c.Sound, soundKind})
	}
	if c.Picture != "" {
		c.Picture = visit("picture", reference{c.Picture, pictureKind})
	}
	c.Pictures = slices.Clone(c.Pictures)
	for i, name := range c.Pictures {
		c.Pictures[i] = visit(fmt.Sprint("pictures.", i), reference{name, pictureKind})
	}
	return c
}

// checkSounds follows a class's shortest trial. A sound may run on into the next
// phase, but not into the next sound or the next trial.
func (p *Protocol) checkSounds(class int) *fault {
	var now, quiet time.Duration
	var last *Sound
	var lastAt place
	overrun := func(what string) *fault {
		return lastAt.faultf("sound", "%s lasts %v and runs into %s; shorten it, or leave more time after it",
			last.Name, Duration(last.Length().Round(time.Millisecond)), what)
	}
	for phase := range p.Phases {
		c, at := p.Content(class, phase), p.placeOf(class, phase)
		if !c.happens() {
			continue
		}
		if c.Sound == "" && (len(c.Beats) > 0 || c.BeatCode != 0) {
			return at.faultf("beats", `it has beats but no sound; add one, such as sound = "click"`)
		}
		if c.Sound != "" {
			sound, _ := p.library().sound(c.Sound) // checkContent loaded it.
			for _, beat := range c.onsets() {
				if time.Duration(beat) >= c.Lasts.Min {
					return at.faultf("beats", "the beat at %v is past the phase's end at %v; move it, or lengthen the phase", beat, Duration(c.Lasts.Min))
				}
				if now+time.Duration(beat) < quiet {
					return overrun("the next sound")
				}
				quiet = now + time.Duration(beat) + sound.Length()
				last, lastAt = sound, at
			}
		}
		now += c.Lasts.Min
	}
	if now == 0 {
		return faultf(fmt.Sprint("class.", class), "class %q passes through no phase; give a phase a length for all classes", p.Classes[class].Name)
	}
	if quiet > now {
		return overrun("the next trial")
	}
	return nil
}

// checkCodes makes sure that a code means one thing: one phase, or its later beats.
func (p *Protocol) checkCodes() *fault {
	meanings := map[int]string{}
	for phase := range p.Phases {
		for class := range p.Classes {
			c, own := p.Content(class, phase), p.Classes[class].During[p.Phases[phase].Name]
			if !c.happens() {
				continue
			}
			claim := func(setting string, code, ownCode int, meaning string) *fault {
				if before := meanings[code]; code != 0 && before != "" && before != meaning {
					at := p.phasePlace(phase)
					if ownCode != 0 {
						at = p.placeOf(class, phase)
					}
					return at.faultf(setting, "code %d already marks %s; choose another, from 1 to %d", code, before, maxCode)
				}
				meanings[code] = meaning
				return nil
			}
			words := p.phasePlace(phase).words
			if f := cmp.Or(claim("code", c.Code, own.Code, words), claim("beat_code", c.BeatCode, own.BeatCode, "the later beats of "+words)); f != nil {
				return f
			}
		}
	}
	return nil
}
