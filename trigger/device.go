package trigger

import "time"

// A device is one kind of trigger box. To add one, add a line to devices.
type device struct {
	name  string
	baud  int
	pulse time.Duration
	// latches is true where a code stays on the lines until the next one, so
	// that Port has to end each pulse. Other boxes fix the width themselves.
	latches bool
	// hex is true where a code travels as two upper-case hexadecimal digits.
	hex bool
	// greeting and farewell are written on opening and on closing.
	greeting, farewell string
}

var devices = []device{
	{name: "biosemi", baud: 115200, pulse: 8 * time.Millisecond},
	{name: "mmbts", baud: 9600, pulse: 8 * time.Millisecond},
	{name: "triggerbox", baud: 2000000, pulse: 10 * time.Millisecond, latches: true, greeting: "\x00", farewell: "\xff"},
	{name: "bbtk", baud: 115200, pulse: 10 * time.Millisecond, latches: true, hex: true, greeting: "RR"},
	{name: "generic", baud: 115200, pulse: 10 * time.Millisecond, latches: true, greeting: "\x00"},
}

// Devices returns the names that a specification may give after "device=".
func Devices() []string {
	names := make([]string, len(devices))
	for i, d := range devices {
		names[i] = d.name
	}
	return names
}

func findDevice(name string) (device, bool) {
	for _, d := range devices {
		if d.name == name {
			return d, true
		}
	}
	return device{}, false
}

// encode appends the bytes that put code on the box's lines.
func (d device) encode(buf []byte, code byte) []byte {
	if d.hex {
		const digits = "0123456789ABCDEF"
		return append(buf, digits[code>>4], digits[code&15])
	}
	return append(buf, code)
}
