package recorder

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"paradigm/recorder/internal/actiview"
	"paradigm/recorder/internal/cyton"
	"paradigm/recorder/internal/lsl"
	"paradigm/recorder/internal/rda"
	"paradigm/recorder/internal/replay"
	"paradigm/recorder/internal/source"
)

// kind is one kind of source. A new amplifier is a package that implements
// source.Source, and a line in kinds.
type kind struct {
	scheme, usage string
	// parse gets what follows the scheme's colon.
	parse func(address string, o *Options) (source.Dial, error)
}

var kinds = []kind{
	{"sim", "sim", parseSim},
	{"replay", "replay:FILE", parseReplay},
	{"actiview", "actiview://HOST:PORT?channels=N&rate=HZ", device(actiview.Parse)},
	{"lsl", "lsl:NAME", device(lsl.Parse)},
	{"rda", "rda://HOST:PORT", device(rda.Parse)},
	{"cyton", "cyton:PORT", device(cyton.Parse)},
}

// CheckSource says what is wrong with the way a source is written, without connecting to it.
func CheckSource(name string) error {
	_, err := parseSource(name, &Options{Speed: 1})
	return err
}

func parseSource(name string, o *Options) (source.Dial, error) {
	scheme, address, _ := strings.Cut(name, ":")
	var usages []string
	for _, k := range kinds {
		if k.scheme == scheme {
			return k.parse(address, o)
		}
		usages = append(usages, k.usage)
	}
	return nil, fmt.Errorf("there is no source %q; write one of %s", scheme, strings.Join(usages, ", "))
}

// device is the parser of a source that keeps its own time.
func device(parse func(address string) (source.Dial, error)) func(string, *Options) (source.Dial, error) {
	return func(address string, o *Options) (source.Dial, error) {
		if o.Speed != 1 {
			return nil, errors.New("an amplifier cannot change its speed; rehearse with sim or replay")
		}
		return parse(address)
	}
}

func parseReplay(path string, o *Options) (source.Dial, error) {
	if path == "" {
		return nil, errors.New("no file is named; write replay:FILE")
	}
	return func(context.Context) (source.Source, error) { return replay.Open(path, o.Speed, o.ReplayOnce) }, nil
}
