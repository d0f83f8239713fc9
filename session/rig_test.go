package session

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"paradigm/eeg"
)

func TestSavedRigReadsBackTheSame(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rig.toml")
	rapid.Check(t, func(t *rapid.T) {
		names := rapid.SliceOfNDistinct(rapid.StringN(1, 12, -1), 3, 6, strings.ToLower).Draw(t, "names")
		rig := Rig{
			Source: "sim", Trigger: "serial:COM3?device=biosemi", Display: rapid.String().Draw(t, "display"),
			Channels: names, EOG: names[:1], EMG: names[1:2], Photodiode: names[2],
			ScreenLagMs: rapid.Float64Range(0, maxLagMs).Draw(t, "lag"),
		}
		if err := rig.Save(path); err != nil {
			t.Fatal(err)
		}
		got, err := LoadRig(path)
		if err != nil || string(got.text()) != string(rig.text()) {
			t.Fatalf("saved %+v, and read %+v, %v", rig, got, err)
		}
	})
}

func TestFaultyRigGivesItsLineAndRemedy(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rig.toml")
	for text, want := range map[string]string{
		`source = "tape"`:                "tape",
		`trigger = "serial:X?device=no"`: "biosemi",
		`cap = "bathing"`:                "biosemi64",
		`mains_hz = 55`:                  "use 50, 60",
		`sound_lag_ms = 900`:             "calibrate",
		`channels = ["A", "a"]`:          "its own name",
		`photodiod = "Erg1"`:             "photodiode",
	} {
		must(t, os.WriteFile(path, []byte("\uFEFFversion = 1\r\n"+text+"\r\n"), 0o666))
		if _, err := LoadRig(path); err == nil || !strings.Contains(err.Error(), "rig.toml:2") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want line 2 and %q", text, err, want)
		}
	}
}

func TestRigTypesItsChannelsAndRefusesOneThatIsMissing(t *testing.T) {
	channels := []eeg.Channel{{Name: "Cz", Type: eeg.EEG}, {Name: "EXG1", Type: eeg.Misc}, {Name: "C1", Type: eeg.EEG}}
	must(t, Rig{EOG: []string{"exg1"}, Photodiode: "C1"}.applyTypes(channels))
	if channels[0].Type != eeg.EEG || channels[1].Type != eeg.EOG || channels[2].Type != eeg.Misc {
		t.Errorf("channels %v", channels)
	}
	if err := (Rig{EMG: []string{"EXG9"}}).applyTypes(channels); err == nil || !strings.Contains(err.Error(), "EXG9") {
		t.Errorf("error %v", err)
	}
}

func TestCalibrationFindsTheSimulatedLags(t *testing.T) {
	for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, t.TempDir())
	}
	rig := Rig{Source: "sim", Photodiode: "Erg1", AudioSensor: "Erg2", ScreenLagMs: 7}
	c, err := Calibration(rig)
	must(t, err)
	outcome, err := Simulate(context.Background(), c, nil)
	must(t, err)
	rig, _, err = rig.Calibrated(outcome)
	must(t, err)
	if want := simulatedLag.Seconds() * 1000; math.Abs(rig.ScreenLagMs-want) > 0.6 || math.Abs(rig.SoundLagMs-want) > 0.6 {
		t.Errorf("lags %v and %v ms, want %v", rig.ScreenLagMs, rig.SoundLagMs, want)
	}
	if _, err := Calibration(Rig{Source: "sim"}); err == nil {
		t.Error("a rig with no sensor can be calibrated")
	}
}

func TestDoctorTriesEachPart(t *testing.T) {
	rig := Rig{Source: "sim", Display: "none", Sound: "none"}
	health := func() map[string]Health {
		parts := map[string]Health{}
		for _, f := range Doctor(context.Background(), rig, t.TempDir()) {
			parts[f.Part] = f.Health
		}
		return parts
	}
	if parts := health(); len(parts) != 5 || parts["trigger"] != Healthy || parts["amplifier"] == Broken {
		t.Errorf("the simulator: %v", parts)
	}
	rig.Source, rig.Trigger = "replay:"+filepath.Join(t.TempDir(), "no.bdf"), "serial:"+filepath.Join(t.TempDir(), "port")
	if parts := health(); parts["trigger"] != Broken || parts["amplifier"] != Broken {
		t.Errorf("missing devices: %v", parts)
	}
}
