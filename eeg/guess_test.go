package eeg

import "testing"

func TestGuessType(t *testing.T) {
	for want, names := range map[ChannelType][]string{
		EEG:     {"Fp1", "A12", "TP10", "EXG Channel 0", "Temporal", "M1"},
		EOG:     {"VEOGu", "LOC"},
		EMG:     {"EMG1", "Chin"},
		Trigger: {"STATUS", "Trig1", "Marker Channel"},
		Misc:    {"EXG3", "Erg1", "Photo", "ECG", "Temp", "Accel Channel 0"},
	} {
		for _, name := range names {
			if got := GuessType(name); got != want {
				t.Errorf("%s is %s, want %s", name, got, want)
			}
		}
	}
}
