package tripathi

import (
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/filter"
	"paradigm/analysis/internal/kernel"
)

// band keeps lowHz to highHz, or if stop is set everything else. An edge of 0 is open.
type band struct {
	name          string
	lowHz, highHz float64
	stop          bool
}

// withoutThetaAlpha is the paper's best band, and the headline's.
var withoutThetaAlpha = band{"delta+beta+gamma", 4, 15, true}

var bands = []band{
	{"delta", 0, 4, false}, {"theta", 4, 7, false}, {"alpha", 7, 15, false}, {"beta", 15, 31, false},
	{"gamma", 31, 0, false}, withoutThetaAlpha, {"all", 0, 0, false},
}

// windows filters an epoch, and cuts it into the network's windows, which share their memory.
func (b band) windows(e epoch.Epoch, rateHz float64) [][]float32 {
	pass, filtered := filter.BandPass(b.lowHz, b.highHz, rateHz), kernel.NewMatrix(e.Channels, e.Samples)
	for c := range e.Channels {
		row := filtered.Row(c)
		pass.Apply(row, e.Row(c))
		for i := 0; b.stop && i < len(row); i++ {
			row[i] = e.Row(c)[i] - row[i]
		}
	}
	bySample := kernel.NewMatrix(e.Samples, e.Channels)
	kernel.Transpose(bySample, filtered)
	var windows [][]float32
	for from := 0; from+windowSamples <= e.Samples; from += windowStep {
		windows = append(windows, bySample.Data[from*e.Channels:(from+windowSamples)*e.Channels])
	}
	return windows
}
