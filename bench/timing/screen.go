//go:build linux

package main

import (
	_ "embed"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
)

const (
	cueLength    = 133 * time.Millisecond
	cuesPerTrial = 10
)

//go:embed psychtoolbox.octave
var psychtoolbox string

// flashProtocol switches a white square on and off, with the codes 1 to 10.
func flashProtocol() string {
	var text strings.Builder
	for i := range cuesPerTrial {
		fmt.Fprintf(&text, "[[phase]]\nname = 'p%d'\nlasts = '%v'\n", i+1, cueLength)
		if i%2 == 0 {
			text.WriteString("shape = 'square'\n")
		}
		if i != 2 {
			fmt.Fprintf(&text, "code = %d\n", i+1)
		}
	}
	return text.String() + `
[[class]]
name = 'a'
during.p3 = { code = 3 }
[[class]]
name = 'b'
during.p3 = { code = 13 }
[[decode]]
name = 'any'
window = { phase = 'p3', from = '0s', to = '500ms' }
`
}

// changes returns the cues' triggers, and the changes of the pixel that go with
// them one for one: to white for an odd code, to black for an even one.
func changes(seen sightings, cues int) (triggers [2][]sighting, pixels []time.Duration, err error) {
	if triggers, err = cueTriggers(seen, cues); err != nil {
		return triggers, nil, err
	}
	all := seen[sawPixel]
	first := slices.IndexFunc(all, func(p sighting) bool { return p.value == 255 && p.at > triggers[0][0].at-cueLength })
	for i, code := range triggers[0] {
		if first < 0 || first+i >= len(all) || all[first+i].value != code.value%2*255 || all[first+i].at > code.at+cueLength {
			return triggers, nil, fmt.Errorf("the observer saw no change of the screen for cue %d", i+1)
		}
		pixels = append(pixels, all[first+i].at)
	}
	return triggers, pixels, nil
}

// trials is the number of each class that makes at least the cues asked for.
func (b *bench) trials() int { return (b.cues + 2*cuesPerTrial - 1) / (2 * cuesPerTrial) }

func (b *bench) screen() error {
	fmt.Printf("Trigger against pixel change (ms), %s\n%s\n", b.condition(), spreadHeading)
	ours, err := b.timeFlashes("paradigm")
	if err != nil {
		return err
	}
	var theirs [2]spread
	if b.peer {
		seen, err := b.watchPsychtoolbox(b.trials() * 2 * cuesPerTrial)
		if err == nil {
			theirs, err = b.tabulateFlashes("Psychtoolbox", seen)
		}
		if err != nil {
			return fmt.Errorf("cannot time Psychtoolbox (-peer=false leaves it out): %w", err)
		}
	}
	for i, moment := range moments {
		verdict(moment+": SD at most 0.2 ms", ours[i].sd <= 0.2)
		verdict(moment+": 99% within 0.49 ms of the median", ours[i].p99 <= 0.49)
		if b.peer {
			ratio := ours[i].sd / theirs[i].sd
			verdict(fmt.Sprintf("%s: SD at most half of Psychtoolbox's (%.2f of it)", moment, ratio), ratio <= 0.5)
		}
	}
	return nil
}

// decoding times the same cues without and with live decoding. The app takes no model as a flag.
func (b *bench) decoding() error {
	defer func(app bool) { b.app, b.model = app, "" }(b.app)
	b.app = false
	model, err := b.train(flashProtocol())
	if err != nil {
		return err
	}
	fmt.Printf("Trigger against pixel change (ms), %s\n%s\n", b.condition(), spreadHeading)
	if _, err := b.timeFlashes("no model"); err != nil {
		return err
	}
	b.model = model
	_, err = b.timeFlashes("decoding")
	return err
}

func (b *bench) timeFlashes(name string) ([2]spread, error) {
	run, seen, err := b.perform(flashProtocol(), b.trials(), false, nil)
	if err != nil {
		return [2]spread{}, err
	}
	if b.model != "" {
		defer fmt.Printf("  (%d of %d trials were decoded)\n", run.predictions(), 2*b.trials())
	}
	return b.tabulateFlashes(name, seen)
}

func (b *bench) tabulateFlashes(name string, seen sightings) ([2]spread, error) {
	triggers, pixels, err := changes(seen, b.trials()*2*cuesPerTrial)
	if err != nil {
		return [2]spread{}, err
	}
	spreads := tabulate(name, triggers, pixels)
	var stalled, longest int64
	for _, s := range seen[sawStall] {
		if s.at > pixels[0] && s.at < pixels[len(pixels)-1] {
			stalled, longest = stalled+s.value, max(longest, s.value)
		}
	}
	fmt.Printf("  (the machine stalled the observer itself for %.2f%% of the time, at most %.1f ms)\n",
		100*float64(stalled)/float64(pixels[len(pixels)-1]-pixels[0]), milliseconds(time.Duration(longest)))
	return spreads, nil
}

// watchPsychtoolbox shows the same cues from Octave, beside the same load: a
// session, and its app, that have neither the screen nor the trigger box.
func (b *bench) watchPsychtoolbox(cues int) (sightings, error) {
	if _, err := exec.LookPath("octave-cli"); err != nil {
		return nil, err
	}
	if err := b.write("peer.m", psychtoolbox); err != nil {
		return nil, err
	}
	load, err := b.start(flashProtocol(), cues/cuesPerTrial+30, false)
	if err != nil {
		return nil, err
	}
	defer load.stop()
	time.Sleep(8 * time.Second) // until the app's window is up, so that Octave's covers it
	return b.watch(false, nil, func() error {
		out, err := b.command("octave-cli", "--quiet", b.path("peer.m"), b.tty.Name(), fmt.Sprint(cues), fmt.Sprint(cueLength.Seconds())).CombinedOutput()
		if err != nil {
			return fmt.Errorf("%w\n%s", err, out)
		}
		return nil
	})
}

func (b *bench) condition() string {
	if b.app {
		return "with the app drawing 68 channels"
	}
	return "without the app"
}
