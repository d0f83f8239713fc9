package session

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2"

	"paradigm/assets"
	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/protocol/tomlfile"
	"paradigm/recorder"
	"paradigm/trigger"
)

const rigVersion = 1

// maxLagMs is well above the lag of any screen or wired sound device.
const maxLagMs = 250

// Rig describes a lab's equipment.
type Rig struct {
	Version int `toml:"version"`

	Source  string `toml:"source" comment:"sim, replay:FILE, actiview://HOST:PORT?channels=N&rate=HZ, lsl:NAME, rda://HOST:PORT, cyton:PORT or none"`
	Trigger string `toml:"trigger" comment:"sim, serial:PORT?device=biosemi, lsl or none"`

	Display  string `toml:"display" comment:"The participant's display, by name or number; empty for the main one"`
	Windowed bool   `toml:"windowed"`
	Sound    string `toml:"sound" comment:"Empty for the system's sound device; none to rehearse in silence"`

	Cap      string   `toml:"cap" comment:"Names the first channels; empty keeps the amplifier's own names"`
	Channels []string `toml:"channels" comment:"Names the channels that follow the cap's"`
	EOG      []string `toml:"eog" comment:"The channels that are not EEG, by name"`
	EMG      []string `toml:"emg"`
	Misc     []string `toml:"misc"`
	MainsHz  float64  `toml:"mains_hz" comment:"50 or 60; 0 if unknown"`

	Photodiode  string `toml:"photodiode" comment:"The channels that sensors are wired to; empty where there is none"`
	AudioSensor string `toml:"audio_sensor"`

	ScreenLagMs float64 `toml:"screen_lag_ms" comment:"Measured by the calibration; triggers leave this much later"`
	SoundLagMs  float64 `toml:"sound_lag_ms"`
}

// The sources and trigger outputs that are a bare word.
const (
	simulated = "sim"
	none      = "none"
	markers   = "lsl"
)

// DefaultRigPath is where this user's rig is remembered.
func DefaultRigPath() (string, error) {
	dir, err := os.UserConfigDir()
	return filepath.Join(dir, "paradigm", "rig.toml"), err
}

// LoadRig reads a rig file. With an empty path it reads the remembered rig, and
// gives an empty Rig if there is none yet.
func LoadRig(path string) (Rig, error) {
	remembered := path == ""
	if remembered {
		var err error
		if path, err = DefaultRigPath(); err != nil {
			return Rig{}, nil // With no home folder, nothing is remembered.
		}
	}
	file, err := tomlfile.Read(path)
	if errors.Is(err, fs.ErrNotExist) {
		if remembered {
			return Rig{}, nil
		}
		return Rig{}, fmt.Errorf("there is no rig file %s (%w); check the name, or set a rig up in the app", path, fs.ErrNotExist)
	} else if err != nil {
		return Rig{}, err
	}
	var rig Rig
	if err := file.Decode(&rig, rigVersion); err != nil {
		return Rig{}, err
	}
	if key, err := rig.fault(); err != nil {
		return Rig{}, file.Errorf(key, "%v", err)
	}
	return rig, nil
}

// Save checks the rig and writes it, replacing the file in one step. With an
// empty path it becomes the remembered rig.
func (r Rig) Save(path string) error {
	if _, err := r.fault(); err != nil {
		return err
	}
	if path == "" {
		var err error
		if path, err = DefaultRigPath(); err != nil {
			return fmt.Errorf("cannot remember the rig: %w", err)
		}
	}
	return bids.WriteFile(path, r.text())
}

func (r Rig) text() []byte {
	r.Version = rigVersion
	data, _ := toml.Marshal(r) // A Rig holds nothing that can fail.
	return data
}

// Check reports why the rig cannot run a session. It opens no device.
func (r Rig) Check() error {
	if _, err := r.fault(); err != nil {
		return err
	}
	switch {
	case r.Source == "":
		return errors.New("no amplifier is chosen; set up the rig, where the simulator (sim) needs no equipment")
	case r.Trigger == "" && !r.rehearses():
		return errors.New("no trigger output is chosen; choose one, or none to place events by the clock")
	case r.Trigger == simulated && !r.rehearses():
		return fmt.Errorf("simulated triggers do not reach %s; choose the trigger box's port, or none", r.Source)
	}
	return nil
}

// fault gives the first wrong setting, and its key.
func (r Rig) fault() (key string, err error) {
	if r.Source != "" && r.Source != none {
		if err := recorder.CheckSource(r.Source); err != nil {
			return "source", err
		}
	}
	if r.serial() {
		if _, err := trigger.Parse(r.Trigger); err != nil {
			return "trigger", err
		}
	}
	if r.Sound != "" && r.Sound != none {
		return "sound", fmt.Errorf("sound is %q; leave it empty for the system's sound device, or write none", r.Sound)
	}
	names, err := r.names()
	if err != nil {
		return "cap", err
	}
	if name, ok := repeated(names); ok {
		return "channels", fmt.Errorf("two channels are named %q; give each its own name", name)
	}
	if name, ok := repeated(slices.Concat(r.EOG, r.EMG, r.sensors())); ok {
		return "eog", fmt.Errorf("%q is listed twice among eog, emg and the sensors; a channel has one use", name)
	}
	if r.MainsHz != 0 && r.MainsHz != 50 && r.MainsHz != 60 {
		return "mains_hz", fmt.Errorf("mains_hz is %v; use 50, 60, or 0 if unknown", r.MainsHz)
	}
	for key, lag := range map[string]float64{"screen_lag_ms": r.ScreenLagMs, "sound_lag_ms": r.SoundLagMs} {
		if !(math.Abs(lag) <= maxLagMs) {
			return key, fmt.Errorf("%s is %v, and a lag is within %d ms; calibrate the rig again", key, lag, maxLagMs)
		}
	}
	return "", nil
}

func repeated(names []string) (string, bool) {
	seen := map[string]bool{}
	for _, name := range names {
		if seen[strings.ToLower(name)] {
			return name, true
		}
		seen[strings.ToLower(name)] = true
	}
	return "", false
}

func (r Rig) replays() bool { return strings.HasPrefix(r.Source, "replay:") }

// rehearses is true where no amplifier of the lab's is read.
func (r Rig) rehearses() bool { return r.Source == simulated || r.Source == none || r.replays() }

func (r Rig) serial() bool {
	return !slices.Contains([]string{"", simulated, none, markers}, r.Trigger)
}

// output is the trigger output, with the simulator's as its default.
func (r Rig) output() string {
	if r.Source == simulated {
		return cmp.Or(r.Trigger, simulated)
	}
	return cmp.Or(r.Trigger, none)
}

func (r Rig) sensors() []string {
	return slices.DeleteFunc([]string{r.Photodiode, r.AudioSensor}, func(name string) bool { return name == "" })
}

// names are the names that the rig gives to the first channels.
func (r Rig) names() ([]string, error) {
	if r.Cap == "" {
		return r.Channels, nil
	}
	layout, err := assets.CapNamed(r.Cap)
	return slices.Concat(layout.Channels, r.Channels), err
}

// typeOf is the type that the rig gives a channel, if any.
func (r Rig) typeOf(name string) eeg.ChannelType {
	listed := func(names []string) bool {
		return slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
	}
	switch {
	case listed(r.EOG):
		return eeg.EOG
	case listed(r.EMG):
		return eeg.EMG
	case listed(r.Misc), listed(r.sensors()):
		return eeg.Misc
	}
	return ""
}

// applyTypes sets the types that the rig gives, and reports a channel that it
// names and the amplifier lacks.
func (r Rig) applyTypes(channels []eeg.Channel) error {
	for i, c := range channels {
		channels[i].Type = cmp.Or(r.typeOf(c.Name), c.Type)
	}
	for _, name := range slices.Concat(r.EOG, r.EMG, r.Misc, r.sensors()) {
		if !slices.ContainsFunc(channels, func(c eeg.Channel) bool { return strings.EqualFold(c.Name, name) }) {
			return fmt.Errorf("the rig names a channel %q, and the amplifier has none (its %d channels run from %s to %s); correct the rig",
				name, len(channels), channels[0].Name, channels[len(channels)-1].Name)
		}
	}
	return nil
}

func milliseconds(ms float64) time.Duration { return time.Duration(ms * float64(time.Millisecond)) }
