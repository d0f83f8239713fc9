package dataset

import (
	"math"
	"slices"

	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/filter"
	"paradigm/analysis/internal/kernel"
)

// Recipe turns raw samples into a clean epoch: it resamples, removes the trend
// and the mains, filters, and mixes the channels. It reads the window's own
// samples and no others. So nothing leaks in from a neighbouring cue or across a
// gap, and a live epoch equals one from a file. It is plain data.
type Recipe struct {
	// Channels are the raw channels to read, recorded at SourceHz.
	Channels []string
	SourceHz float64
	Window   epoch.Window
	// RateHz is the epoch's rate. MainsHz, LowHz and HighHz may be 0 for none.
	RateHz, MainsHz, LowHz, HighHz float64
	// Spatial is the epoch's channels × Channels: the average reference and the
	// removal of components in one. With no rows, the channels stay as they are.
	Spatial kernel.Matrix
}

// Span gives the raw samples that an epoch is made of: length of them, from
// offset after the anchoring event.
func (r Recipe) Span() (offset, length int) {
	return int(math.Round(r.Window.From * r.SourceHz)), max(int(math.Round(r.Window.Seconds()*r.SourceHz)), 1)
}

// Cut makes the epoch from its Span of each of the Channels.
func (r Recipe) Cut(raw [][]float32) epoch.Epoch {
	e, _ := r.Cutter().Cut(raw)
	return e
}

// Cutter is a recipe with its filters designed. It is safe for concurrent use.
type Cutter struct {
	spatial   kernel.Matrix
	samples   int
	resampler *filter.Resampler
	trend     filter.Trend
	filters   []filter.FIR
}

// Cutter designs the filters once, for many epochs.
func (r Recipe) Cutter() *Cutter {
	c := &Cutter{
		spatial:   r.Spatial,
		samples:   max(int(math.Round(r.Window.Seconds()*r.RateHz)), 1),
		resampler: filter.NewResampler(r.SourceHz, r.RateHz),
	}
	var hum, notches []float64
	for f := r.MainsHz; f > 0 && f <= 3*r.MainsHz && f < r.RateHz/2; f += r.MainsHz {
		hum = append(hum, f/r.RateHz)
		if r.HighHz == 0 || f < 1.25*r.HighHz {
			notches = append(notches, f)
		}
	}
	c.trend = filter.NewTrend(c.samples, hum...)
	c.filters = slices.DeleteFunc([]filter.FIR{filter.Notch(notches, r.RateHz), filter.BandPass(r.LowHz, r.HighHz, r.RateHz)},
		func(f filter.FIR) bool { return len(f) == 1 })
	return c
}

// Cut is the recipe's Cut. A channel that is flat, or holds a NaN or an absurd
// value, counts as zeros and is listed as dead.
func (c *Cutter) Cut(raw [][]float32) (e epoch.Epoch, dead []int) {
	e = epoch.New(len(raw), c.samples)
	dead = c.filter(e, raw)
	return c.mix(e, new([]float32)), dead
}

// filter does all but the mixing, and lists the dead channels.
func (c *Cutter) filter(e epoch.Epoch, raw [][]float32) (dead []int) {
	for i, x := range raw {
		row := e.Row(i)
		c.resampler.Apply(row, x)
		c.trend.Remove(row)
		flat := !slices.ContainsFunc(x, func(v float32) bool { return v != x[0] })
		if power := kernel.Dot(row, row) / float32(len(row)); flat || !(power < 1e14) {
			clear(row)
			dead = append(dead, i)
			continue
		}
		for _, f := range c.filters {
			f.Apply(row, row)
		}
	}
	return dead
}

// mix applies the spatial matrix, if there is one, in the given memory.
func (c *Cutter) mix(e epoch.Epoch, memory *[]float32) epoch.Epoch {
	if c.spatial.Rows == 0 {
		return e
	}
	mixed := borrow(memory, c.spatial.Rows, e.Samples)
	kernel.Mul(mixed.Matrix(), c.spatial, e.Matrix())
	return mixed
}
