package dataset

import (
	"context"
	"slices"

	"paradigm/analysis/internal/ica"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/review"
	"paradigm/assets"
)

// JudgedComponent is an independent component of the dataset's Channels.
type JudgedComponent struct {
	ica.Component
	// RateHz is that of its time course.
	RateHz float64
	Judgement
}

// removeComponents sets the average reference, and takes the components of the
// eyes and muscles out of every epoch that is cut from here on.
func (d *Dataset) removeComponents(ctx context.Context, s signals, rateHz float64, reviews []review.Review) error {
	n := len(d.Channels)
	average := kernel.NewMatrix(n, n)
	for i := range n {
		for j := range n {
			average.Row(i)[j] = -1 / float32(n)
		}
		average.Row(i)[i]++
	}
	d.referenced, d.Cleaning.AverageReference = average, true

	var segments []kernel.Matrix
	var memory []float32
	for _, e := range s.eeg {
		referenced := borrow(&memory, n, e.Samples)
		kernel.Mul(referenced.Matrix(), average, e.Matrix())
		copy(e.Data, referenced.Data)
		segments = append(segments, e.Matrix())
	}
	d.progress("Finding artefacts", 0, 1)
	decomposition, err := ica.Fit(ctx, segments, ica.Options{})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		d.warn("no artefacts were removed, since ICA could not run: %v", err)
		return nil
	}
	sensors := ica.Sensors{RateHz: rateHz, Names: d.Channels, EOG: s.eog, EMG: s.emg}
	positions := assets.Locate(channelNames(d.Cleaning.Channels))
	for _, name := range d.Channels {
		p := positions[name]
		sensors.Positions = append(sensors.Positions, [3]float64{p.X, p.Y, p.Z})
	}
	components, err := decomposition.Label(ctx, segments, sensors)
	if err != nil {
		return err
	}
	for _, c := range components {
		d.Cleaning.Components = append(d.Cleaning.Components, JudgedComponent{c, rateHz, propose(string(c.Kind))})
	}
	d.reviewComponents(reviews)

	var removed []int
	for _, c := range d.Cleaning.Components {
		if c.Dropped {
			removed = append(removed, c.Index)
		}
	}
	d.referenced = kernel.NewMatrix(n, n)
	kernel.Mul(d.referenced, decomposition.Without(removed), average)
	// With the average put back, the channels keep the amplifier's reference.
	d.plain = kernel.View(n, n, slices.Clone(d.referenced.Data))
	for i := range d.plain.Data {
		d.plain.Data[i] += 1 / float32(n)
	}
	d.progress("Finding artefacts", 1, 1)
	return nil
}

func channelNames(channels []JudgedChannel) (names []string) {
	for _, c := range channels {
		names = append(names, c.Name)
	}
	return names
}

// reviewComponents applies each stored decision to the component most like its own.
func (d *Dataset) reviewComponents(reviews []review.Review) {
	unmatched := 0
	for _, r := range reviews {
		lost := 0
		for _, decision := range r.Components {
			best, likeness := -1, review.Alike
			for i, c := range d.Cleaning.Components {
				if l := decision.Likeness(review.Component{Channels: d.Channels, Map: c.Map}); l > likeness {
					best, likeness = i, l
				}
			}
			if best < 0 {
				lost++
			} else {
				d.Cleaning.Components[best].decide(decision.Drop)
			}
		}
		unmatched = max(unmatched, lost)
	}
	if unmatched > 0 {
		d.warn("%d of the reviewed components are no longer found, since the channels or trials have changed; review the components again", unmatched)
	}
}
