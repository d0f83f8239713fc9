package dataset

import (
	"errors"
	"math"
	"slices"

	"paradigm/analysis/internal/kernel"
	"paradigm/assets"
)

// conformity brings one person's epochs to the channels and rate of a group.
type conformity struct {
	channels []string
	rateHz   float64
	// fill is channels × the person's good channels.
	fill kernel.Matrix
}

// Conform returns views of cleaned datasets whose epochs can be pooled: they have
// one rate and the same channels. A person's bad channel is filled in from its
// neighbours, or else one bad channel a person would leave a large group with none.
func Conform(people []*Dataset) ([]*Dataset, error) {
	channels, rateHz := channelNames(people[0].Cleaning.Channels), people[0].RateHz()
	for _, d := range people[1:] {
		own := channelNames(d.Cleaning.Channels)
		channels = slices.DeleteFunc(channels, func(name string) bool { return indexOf(own, name) < 0 })
		rateHz = min(rateHz, d.RateHz())
	}
	if len(channels) == 0 {
		return nil, errors.New("the people have no EEG channel in common")
	}
	views := make([]*Dataset, len(people))
	for i, d := range people {
		view := *d
		view.conformed = &conformity{channels, rateHz, d.fill(channels)}
		views[i] = &view
	}
	return views, nil
}

func (d *Dataset) fill(channels []string) kernel.Matrix {
	positions := assets.Locate(slices.Concat(channels, channelNames(d.Cleaning.Channels)))
	fill := kernel.NewMatrix(len(channels), len(d.Channels))
	for i, name := range channels {
		row := fill.Row(i)
		if c := indexOf(d.Channels, name); c >= 0 {
			row[c] = 1
			continue
		}
		var sum float32
		for c, neighbour := range d.Channels {
			p, q := positions[name], positions[neighbour]
			squared := (p.X-q.X)*(p.X-q.X) + (p.Y-q.Y)*(p.Y-q.Y) + (p.Z-q.Z)*(p.Z-q.Z)
			row[c] = float32(math.Pow(squared+1e-3, -2))
			sum += row[c]
		}
		for c := range row {
			row[c] /= sum
		}
	}
	return fill
}

// apply adapts a recipe for the EEG. With no conformity it stays as it is.
func (c *conformity) apply(r Recipe) Recipe {
	if c == nil {
		return r
	}
	r.RateHz = min(r.RateHz, c.rateHz)
	spatial := c.fill
	if r.Spatial.Rows > 0 {
		spatial = kernel.NewMatrix(c.fill.Rows, r.Spatial.Cols)
		kernel.Mul(spatial, c.fill, r.Spatial)
	}
	r.Spatial = spatial
	return r
}
