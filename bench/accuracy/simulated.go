package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"paradigm/analysis"
	"paradigm/protocol"
	"paradigm/session"
)

// simulated is a session of one simulated person.
type simulated struct {
	// protocol is a built-in name or a file, and target one of the things that it decodes.
	protocol, target string
	// trials counts those of each class; 0 leaves it to the protocol.
	trials int
	effect float64
	person int
	// rateHz, if not 0, replaces the protocol's rate.
	rateHz float64
}

func (s simulated) job() job {
	name := fmt.Sprintf("%s-%s-trials-%d-effect-%g-person-%d", s.protocol, cmp.Or(s.target, "default"), s.trials, s.effect, s.person)
	if s.rateHz != 0 {
		name += fmt.Sprintf("-rate-%g", s.rateHz)
	}
	return job{name: name, write: s.write}
}

func (s simulated) write(ctx context.Context, dir string) (analysis.Request, error) {
	if s.rateHz != 0 {
		p, err := protocol.Load(s.protocol)
		if err != nil {
			return analysis.Request{}, err
		}
		p.Simulation.RateHz, s.protocol = s.rateHz, filepath.Join(dir, "protocol.toml")
		if err := p.SaveAs(s.protocol); err != nil {
			return analysis.Request{}, err
		}
	}
	made, err := session.Simulate(ctx, session.Config{
		Protocol: s.protocol, Subject: fmt.Sprint(s.person), Study: filepath.Join(dir, "study"),
		Trials: s.trials, Effect: s.effect, Seed: uint64(s.person), FixedSeed: true,
	}, nil)
	return analysis.Request{Paths: made.Recordings, Target: s.target, Seed: uint64(s.person)}, err
}

// smallSession is the nth small session with no effect. By turns it has two classes of 15
// trials, three of 10 and five of 6.
func smallSession(n int) job {
	classes := []int{2, 3, 5}[n%3]
	return job{name: fmt.Sprint("small-", n), write: func(ctx context.Context, dir string) (analysis.Request, error) {
		var text strings.Builder
		text.WriteString(smallProtocol)
		for class := range classes {
			fmt.Fprintf(&text, "[[class]]\nname = \"%c\"\nduring.imagine = { code = %d }\n", 'a'+class, 11+class)
		}
		path := filepath.Join(dir, "small.toml")
		if err := os.WriteFile(path, []byte(text.String()), 0o644); err != nil {
			return analysis.Request{}, err
		}
		return simulated{protocol: path, trials: 30 / classes, person: n + 1}.write(ctx, dir)
	}}
}

const smallProtocol = `version = 1
name = "small"
trials = 1
decoders = ["tangent"]

[[phase]]
name = "rest"
shape = "cross"
lasts = "1s to 1.5s"
code = 1

[[phase]]
name = "imagine"
shape = "circle"
lasts = "1s"

[[decode]]
name = "classes"
window = { phase = "imagine", from = "0s", to = "1s" }
baseline = { phase = "imagine", from = "-1s", to = "0s" }

[simulation]
channels = ["F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2"]
rate = 256

`
