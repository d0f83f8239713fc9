package trigger

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// Config is a parsed specification, with the device's defaults filled in.
type Config struct {
	Port   string        // such as COM3 or /dev/ttyUSB0
	Device string        // one of Devices
	Baud   int           // bits a second, 8N1
	Pulse  time.Duration // how long a code stays on the lines
	Wait   time.Duration // pause after opening, for boards that restart
}

// Parse reads a specification such as "serial:COM3?device=biosemi" or
// "serial:/dev/ttyACM0?device=generic&baud=9600&pulse=20ms&wait=2s".
// With no device it is generic. Parse touches no port.
func Parse(spec string) (Config, error) {
	c, err := parse(spec)
	if err != nil {
		return Config{}, fmt.Errorf("trigger %q: %w", spec, err)
	}
	return c, nil
}

func parse(spec string) (Config, error) {
	rest, ok := strings.CutPrefix(spec, "serial:")
	port, query, _ := strings.Cut(rest, "?")
	if !ok || port == "" {
		return Config{}, errors.New("it names no serial port; write serial:PORT?device=NAME, such as serial:COM3?device=biosemi")
	}
	c := Config{Port: port, Device: "generic"}
	seen := map[string]bool{}
	for option := range strings.FieldsFuncSeq(query, func(r rune) bool { return r == '&' }) {
		key, value, _ := strings.Cut(option, "=")
		if seen[key] {
			return Config{}, fmt.Errorf("%s is given twice; keep one", key)
		}
		seen[key] = true
		if err := c.set(key, value); err != nil {
			return Config{}, err
		}
	}
	d, ok := findDevice(c.Device)
	if !ok {
		return Config{}, fmt.Errorf("unknown device %q; use one of %s", c.Device, strings.Join(Devices(), ", "))
	}
	if !d.latches && c.Pulse != 0 && c.Pulse != d.pulse {
		return Config{}, fmt.Errorf("a %s box fixes its own pulse at %v; remove pulse=", d.name, d.pulse)
	}
	if c.Baud == 0 {
		c.Baud = d.baud
	}
	if c.Pulse == 0 {
		c.Pulse = d.pulse
	}
	return c, nil
}

func (c *Config) set(key, value string) (err error) {
	switch key {
	case "device":
		c.Device = strings.ToLower(value)
	case "baud":
		// 1200 baud puts Arduino-based boxes, the MMBT-S among them, into their boot loader.
		if c.Baud, err = strconv.Atoi(value); err != nil || c.Baud < 2400 || c.Baud > 12_000_000 {
			return fmt.Errorf("baud=%s: give a whole number from 2400 to 12000000, such as baud=115200", value)
		}
	case "pulse":
		if c.Pulse, err = time.ParseDuration(value); err != nil || c.Pulse < time.Millisecond || c.Pulse > time.Second {
			return fmt.Errorf("pulse=%s: give a time from 1ms to 1s, such as pulse=10ms", value)
		}
	case "wait":
		if c.Wait, err = time.ParseDuration(value); err != nil || c.Wait < 0 || c.Wait > 30*time.Second {
			return fmt.Errorf("wait=%s: give a time from 0s to 30s, such as wait=2s", value)
		}
	default:
		return fmt.Errorf("unknown option %q; the options are device, baud, pulse and wait", key)
	}
	return nil
}

// Gap is the least time from one code to the next: a pulse, and as long again at rest.
func (c Config) Gap() time.Duration { return 2 * c.Pulse }

// Check reports whether an amplifier sampling at rateHz sees every code, when
// the two closest codes of a plan are closest apart. Zero skips either test.
func (c Config) Check(rateHz float64, closest time.Duration) error {
	if rateHz > 0 && c.Pulse.Seconds()*rateHz < 2 {
		need := time.Duration(math.Ceil(2000/rateHz)) * time.Millisecond
		remedy := fmt.Sprintf("add &pulse=%v to the trigger", need)
		if d, _ := findDevice(c.Device); !d.latches {
			remedy = fmt.Sprintf("record at %g Hz or more", math.Ceil(2/c.Pulse.Seconds()))
		}
		return fmt.Errorf("a trigger pulse of %v spans fewer than two samples at %g Hz, so codes would be lost; %s", c.Pulse, rateHz, remedy)
	}
	if closest > 0 && closest < c.Gap() {
		return fmt.Errorf("two codes of the protocol are %v apart, and the %s trigger needs %v; space them out, or remove one of the codes", closest, c.Device, c.Gap())
	}
	return nil
}
