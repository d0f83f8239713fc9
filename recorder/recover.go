package recorder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"paradigm/eeg"
	"paradigm/recorder/internal/clock"
	"paradigm/recorder/internal/disk"
)

// Clock relates the host's time to a recording's samples, following the drift
// between the two clocks and ignoring late packets.
type Clock struct{ log *clock.Log }

// ReadClock reads the clock file of a recording, finished or cut off.
func ReadClock(path string) (*Clock, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	log, err := clock.Read(f)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return &Clock{log}, nil
}

// Sample returns the recording's sample at a real time since Options.Epoch. It is
// early by the link's least delay, and may lie past the recording's end.
func (c *Clock) Sample(sinceEpoch time.Duration) int { return c.log.Fit.Sample(sinceEpoch) }

// Gaps returns the recording's gaps. In one that was cut off, the last may reach
// past the end.
func (c *Clock) Gaps() []eeg.Gap { return c.log.Gaps }

// Damaged is the number of lines that could not be read. One may have marked a gap.
func (c *Clock) Damaged() int { return c.log.Damaged }

// DriftPPM is how fast the amplifier's clock ran against the host's, in parts per
// million; 0 in a recording too short to tell.
func (c *Clock) DriftPPM() float64 { return c.log.Fit.DriftPPM() }

// ErrInUse is Repair's error for a file that is still being recorded.
var ErrInUse = disk.ErrInUse

// Repair finishes a BDF that was cut off: it drops a half-written last record and
// states the number of records. It returns the number of samples, and leaves a
// whole file untouched.
func Repair(bdfPath string) (samples int, err error) {
	if samples, err = disk.Repair(bdfPath); err != nil {
		return 0, fmt.Errorf("cannot repair %s: %w", bdfPath, err)
	}
	return samples, nil
}

// FreeSpace returns the bytes that can still be written in a folder, which need not exist yet.
func FreeSpace(dir string) (int64, error) {
	for at := dir; ; at = filepath.Dir(at) {
		free, err := disk.FreeSpace(at)
		if err == nil {
			return free, nil
		}
		if !errors.Is(err, fs.ErrNotExist) || at == filepath.Dir(at) {
			return 0, fmt.Errorf("cannot tell the free space in %s: %w", dir, err)
		}
	}
}
