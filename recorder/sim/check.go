package sim

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"paradigm/recorder/internal/source"
)

const (
	maxStrength = 10
	maxClasses  = 1000
)

// Effects lists the effects by name.
func Effects() []Effect { return slices.Sorted(maps.Keys(effectModels)) }

func (c *Config) check() error {
	if err := source.CheckSize(len(c.Channels), c.RateHz); err != nil {
		return err
	}
	if _, ok := effectModels[c.Effect]; !ok {
		return fmt.Errorf("there is no effect %q; choose one of %v", c.Effect, Effects())
	}
	if !(c.Strength >= 0 && c.Strength <= maxStrength) {
		return fmt.Errorf("the effect's strength is %g; give one from 0 (none) to %d, where 1 is clear", c.Strength, maxStrength)
	}
	if !(c.SlowDrift >= 0 && c.SlowDrift <= maxStrength) {
		return fmt.Errorf("the slow drift is %g; give one from 0 (none) to %d", c.SlowDrift, maxStrength)
	}
	if !(c.ClockErrorPPM >= -1e5 && c.ClockErrorPPM <= 1e5) {
		return fmt.Errorf("the clock's error is %g ppm; give one within 100000", c.ClockErrorPPM)
	}
	for _, t := range c.Tasks {
		if err := checkEffort(t.Class, t.Lasts); err != nil {
			return fmt.Errorf("the task of code %d: %w", t.Code, err)
		}
	}
	return nil
}

func checkEffort(class int, lasts time.Duration) error {
	if class < 0 || class >= maxClasses {
		return fmt.Errorf("its class is %d; classes count from 0 to %d", class, maxClasses-1)
	}
	if lasts < 0 || lasts > time.Hour {
		return fmt.Errorf("it lasts %v; give a time from 0 to an hour", lasts)
	}
	return nil
}
