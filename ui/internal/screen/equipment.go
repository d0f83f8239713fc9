package screen

import (
	"cmp"
	"net/url"
	"strings"

	"paradigm/session"
)

// kind is a kind of source or of trigger output, as the rig's form offers it.
type kind struct {
	scheme, title string
	// address names what follows the scheme, and usual is its first value; empty if nothing does.
	address, usual string
	// rehearses is true of the sources that can run faster than the clock.
	rehearses bool
}

var sourceKinds = []kind{
	{scheme: "actiview://", title: "BioSemi, through ActiView", address: "ActiView's TCP server", usual: "localhost:778?channels=72&rate=2048"},
	{scheme: "lsl:", title: "An LSL stream", address: "Stream"},
	{scheme: "rda://", title: "Brain Products Recorder (RDA)", address: "Recorder's address", usual: "localhost:51244"},
	{scheme: "cyton:", title: "OpenBCI Cyton", address: "Serial port"},
	{scheme: "none", title: "Its own program records", rehearses: true},
	{scheme: "replay:", title: "Replay a recording", address: "Recording", rehearses: true},
	{scheme: "sim", title: "The simulator", rehearses: true},
}

var triggerKinds = []kind{
	{scheme: "serial:", title: "A trigger box on a serial port", address: "Serial port", usual: "?device=biosemi"},
	{scheme: "lsl", title: "An LSL marker stream"},
	{scheme: "none", title: "None: place events by the clock"},
	{scheme: "sim", title: "Simulated"},
}

// splitSpec gives the kind of a source or trigger, and what follows its scheme.
func splitSpec(kinds []kind, spec string) (kind, string) {
	for _, k := range kinds {
		if rest, ok := strings.CutPrefix(spec, k.scheme); ok {
			return k, rest
		}
	}
	return kind{}, ""
}

// option reads one of the options after a spec's question mark.
func option(spec, name string) string {
	_, query, _ := strings.Cut(spec, "?")
	values, _ := url.ParseQuery(query)
	return values.Get(name)
}

// withOption sets an option of a spec, or with no value removes it. The others stay.
func withOption(spec, name, value string) string {
	base, query, _ := strings.Cut(spec, "?")
	values, _ := url.ParseQuery(query)
	if values.Set(name, value); value == "" {
		values.Del(name)
	}
	return strings.TrimSuffix(base+"?"+values.Encode(), "?")
}

func describe(kinds []kind, spec, otherwise string) string {
	k, rest := splitSpec(kinds, spec)
	if address, _, _ := strings.Cut(rest, "?"); address != "" {
		return cmp.Or(option(spec, "device"), strings.Trim(k.scheme, ":/")) + ", " + address
	}
	return cmp.Or(k.title, otherwise)
}

func describeDisplay(rig session.Rig) string {
	if rig.Windowed {
		return "A window"
	}
	return cmp.Or(rig.Display, mainDisplay) + ", full screen"
}
