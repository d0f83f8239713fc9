package eeg

// Limits past which a file is taken to be damaged, and is refused before
// anything is allocated for it.
const (
	MaxChannels = 4096
	MaxRateHz   = 1 << 20
	MaxEvents   = 1 << 21
)
