package dataset

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
	"paradigm/eeg"
)

// RateHz is the rate of the slowest recording.
func (d *Dataset) RateHz() float64 {
	return slices.MinFunc(d.Recordings, func(a, b *eeg.Recording) int { return cmp.Compare(a.RateHz, b.RateHz) }).RateHz
}

// Recipe is how a decoder's epochs are made from the first recording.
func (d *Dataset) Recipe(needs decoder.Needs) Recipe {
	r := Recipe{
		Channels: d.Channels, SourceHz: d.Recordings[0].RateHz, Window: d.Window, Spatial: d.referenced,
		RateHz: d.RateHz(), MainsHz: d.Cleaning.MainsHz, LowHz: needs.LowHz, HighHz: needs.HighHz,
	}
	if needs.RateHz > 0 {
		r.RateHz = min(r.RateHz, needs.RateHz)
	}
	if needs.KeepReference {
		r.Spatial = d.plain
	}
	return d.conformed.apply(r)
}

// Input cuts every trial for a decoder. The caller may set its Seed and Note.
func (d *Dataset) Input(ctx context.Context, needs decoder.Needs) (decoder.Input, error) {
	recipe := d.Recipe(needs)
	in, err := d.InputAt(ctx, needs, recipe, Place{Window: d.Window})
	in.Uncleaned = func(ctx context.Context) (*epoch.Set, error) {
		raw := recipe
		raw.Spatial = kernel.Matrix{}
		return d.Cut(ctx, d.conformed.apply(raw), Place{Window: d.Window})
	}
	if d.main != nil {
		in.Main = func(ctx context.Context) (*epoch.Set, error) { return d.Having(*d.main).Cut(ctx, recipe, *d.main) }
	}
	return in, err
}

// InputAt is Input for other channels or another place, which every trial must have.
func (d *Dataset) InputAt(ctx context.Context, needs decoder.Needs, recipe Recipe, p Place) (in decoder.Input, err error) {
	in.Note = func(string, ...any) {}
	if recipe.RateHz < needs.MinRateHz || needs.LowHz >= recipe.RateHz/2 {
		return in, fmt.Errorf("it needs a rate of at least %g Hz, and the recording has %g Hz", max(needs.MinRateHz, 2*needs.LowHz), recipe.RateHz)
	}
	if in.Set, err = d.Cut(ctx, recipe, p); err == nil && needs.Baseline && d.Baseline != nil {
		in.Baseline, err = d.Cut(ctx, recipe, *d.Baseline)
	}
	return in, err
}

// Having is a view of the dataset with only the trials that have a place.
func (d *Dataset) Having(p Place) *Dataset {
	view := *d
	view.Trials = slices.DeleteFunc(slices.Clone(d.Trials), func(t Trial) bool { return !d.Has(t, p) })
	return &view
}

// Cut makes an epoch of each trial at a place, which stands in for the recipe's window.
func (d *Dataset) Cut(ctx context.Context, recipe Recipe, p Place) (*epoch.Set, error) {
	const mostGB = 16
	if gb := 4e-9 * float64(len(d.Trials)*len(recipe.Channels)) * p.Seconds() * recipe.RateHz; gb > mostGB {
		return nil, fmt.Errorf("the epochs would take %.0f GB, and the limit is %d; choose a shorter window or fewer recordings", gb, mostGB)
	}
	set := &epoch.Set{RateHz: recipe.RateHz, Window: p.Window, Channels: recipe.Channels, Epochs: make([]epoch.Epoch, len(d.Trials))}
	if d.conformed != nil && recipe.Spatial.Rows > 0 {
		set.Channels = d.conformed.channels
	}
	return set, d.Each(ctx, "Reading trials", recipe, p, func(i int, e epoch.Epoch, _ bool) {
		set.Epochs[i] = epoch.Epoch{Channels: e.Channels, Samples: e.Samples, Data: slices.Clone(e.Data)}
	})
}

// Each cuts the trials side by side. The epoch is only lent to visit, and whole
// says whether all its channels had a signal.
func (d *Dataset) Each(ctx context.Context, stage string, recipe Recipe, p Place, visit func(i int, e epoch.Epoch, whole bool)) error {
	if len(d.Trials) == 0 {
		return fmt.Errorf("no trial has the window from %g to %g s", p.From, p.To)
	}
	recipe.Window = p.Window
	cutters := map[float64]*Cutter{}
	for _, r := range d.Recordings {
		if recipe.SourceHz = r.RateHz; cutters[r.RateHz] == nil {
			cutters[r.RateHz] = recipe.Cutter()
		}
	}
	var done atomic.Int32
	return parallel.For(ctx, len(d.Trials), func(i int) error {
		r := d.Recordings[d.Trials[i].Recording]
		from, to, _ := d.locate(d.Trials[i], p)
		memory := scratches.Get().(*scratch)
		defer scratches.Put(memory)
		raw, err := memory.read(r, recipe.Channels, from, to-from)
		if err != nil {
			return err
		}
		c := cutters[r.RateHz]
		e := borrow(&memory.filtered, len(raw), c.samples)
		dead := c.filter(e, raw)
		visit(i, c.mix(e, &memory.mixed), dead == nil)
		d.progress(stage, int(done.Add(1)), len(d.Trials))
		return nil
	})
}

func (d *Dataset) progress(stage string, done, total int) {
	if d.Progress != nil {
		d.Progress(stage, done, total)
	}
}

// scratch is the memory for cutting one epoch.
type scratch struct {
	raw, filtered, mixed []float32
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func borrow(memory *[]float32, channels, samples int) epoch.Epoch {
	*memory = slices.Grow((*memory)[:0], channels*samples)[:channels*samples]
	return epoch.Epoch{Channels: channels, Samples: samples, Data: *memory}
}

// read returns n samples of the named channels, in the scratch's memory.
func (s *scratch) read(r *eeg.Recording, channels []string, from, n int) ([][]float32, error) {
	block := borrow(&s.raw, len(channels), n)
	rows, byIndex := make([][]float32, len(channels)), make([][]float32, len(r.Channels))
	for i, name := range channels {
		rows[i] = block.Row(i)
		byIndex[r.FindChannel(name)] = rows[i]
	}
	return rows, r.ReadSamples(byIndex, from)
}
