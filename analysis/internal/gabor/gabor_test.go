package gabor

import (
	"math"
	"testing"

	"paradigm/analysis/internal/kernel"
)

func TestShowsAToneWhereAndWhenItIs(t *testing.T) {
	bank := NewBank([]float64{4, 12, 28}, 128, 0.125, 512)
	x, out := kernel.NewMatrix(1, 512), kernel.NewMatrix(1, bank.Frames*bank.Bands)
	for i := range x.Data {
		x.Data[i] = 100 + float32(i/256)*float32(3*math.Sin(2*math.Pi*12*float64(i)/128))
	}
	bank.Amplitudes(out, x)
	for frame, want := range map[int][3]float64{0: {}, 8: {}, 24: {0, 3, 0}} {
		for band := range want {
			if got := float64(out.Data[3*frame+band]); math.Abs(got-want[band]) > 0.15 {
				t.Errorf("frame %d, band %d: amplitude %.3f, want %v", frame, band, got, want[band])
			}
		}
	}
	if before, after := out.Data[3*15+1], out.Data[3*16+1]; before > 1.5 || after < 1.5 {
		t.Errorf("the onset at 2 s shows as %.2f, then %.2f", before, after)
	}
}
