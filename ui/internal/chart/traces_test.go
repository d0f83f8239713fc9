package chart

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"paradigm/eeg"
	"paradigm/ui/internal/look"
)

func electrodes(n int) []eeg.Channel {
	channels := make([]eeg.Channel, n)
	for c := range channels {
		channels[c] = eeg.Channel{Name: fmt.Sprint("E", c+1), Type: eeg.EEG}
	}
	return channels
}

func block(channels, samples int, value func(c, i int) float32) [][]float32 {
	data := make([][]float32, channels)
	for c := range data {
		data[c] = make([]float32, samples)
		for i := range data[c] {
			data[c][i] = value(c, i)
		}
	}
	return data
}

func alpha(i int, rateHz float64) float32 {
	return float32(20 * math.Sin(2*math.Pi*10*float64(i)/rateHz))
}

func TestOffsetGoesAndRhythmStays(t *testing.T) {
	s := newSignal(electrodes(1), 2048)
	s.add(block(1, 4*2048, func(_, i int) float32 { return 30000 + alpha(i, 2048) }))
	last := s.window(nil, 0, s.end-512, false)
	if low, high := slices.Min(last), slices.Max(last); math.Abs(float64(low+20)) > 0.5 || math.Abs(float64(high-20)) > 0.5 {
		t.Errorf("20 µV on an offset of 30 mV is drawn from %v to %v", low, high)
	}
}

func TestBlockSizesChangeNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	data := block(3, 70*1000, func(int, int) float32 { return random.Float32() }) // twice round the ring
	whole, pieces := newSignal(electrodes(3), 1000), newSignal(electrodes(3), 1000)
	whole.add(data)
	for from := 0; from < len(data[0]); {
		to := min(from+random.IntN(99), len(data[0]))
		pieces.add([][]float32{data[0][from:to], data[1][from:to], data[2][from:to]})
		from = to
	}
	if !slices.Equal(whole.window(nil, 1, whole.oldest(), true), pieces.window(nil, 1, pieces.oldest(), true)) {
		t.Error("the trace depends on how its samples were cut into blocks")
	}
}

func TestBadChannelsStayOutOfTheReference(t *testing.T) {
	s := newSignal(electrodes(4), 256)
	s.excluded[2] = true
	s.add(block(4, 512, func(c, i int) float32 {
		if c == 2 {
			return 1000 * alpha(3*i, 256)
		}
		return alpha(i, 256)
	}))
	if peak := slices.Max(s.window(nil, 0, 0, true)); peak > 1e-3 {
		t.Errorf("what all good channels share leaves %v µV", peak)
	}
}

func TestNaNDoesNotEndATrace(t *testing.T) {
	s := newSignal(electrodes(1), 256)
	data := block(1, 1024, func(_, i int) float32 { return alpha(i, 256) })
	data[0][0], data[0][100] = float32(math.NaN()), float32(math.Inf(1))
	s.add(data)
	if peak := slices.Max(s.window(nil, 0, 512, false)); !(peak > 19 && peak < 21) {
		t.Errorf("the trace peaks at %v, want 20", peak)
	}
}

func TestOneSampleSpikeIsDrawn(t *testing.T) {
	for at := 500; at < 510; at++ {
		img, points := image.NewRGBA(image.Rect(0, 0, 100, 40)), make([]float32, 1000)
		points[at] = 10
		stroke{step: 0.1, y: 20, gain: 1, reach: 20, width: 1, ink: color.NRGBA{R: 255}}.draw(img, 0, points)
		if img.RGBAAt(50, 11).R < 200 || img.RGBAAt(50, 8).R != 0 || img.RGBAAt(53, 11).R != 0 {
			t.Errorf("a spike at point %d of 10 a column does not reach row 10 in column 50 alone", at)
		}
	}
}

func themed(t testing.TB, view View, channels int, rateHz float64, size fyne.Size) *Traces {
	test.NewTempApp(t).Settings().SetTheme(look.Theme(look.Light))
	traces := NewTraces(view)
	traces.pacer.waiting = true // the test paints, not the timer
	traces.SetChannels(electrodes(channels), rateHz)
	traces.Resize(size)
	return traces
}

func TestMarkIsDrawnAtItsSample(t *testing.T) {
	traces := themed(t, View{Seconds: 5, RowMicrovolts: 100}, 1, 2048, fyne.NewSize(1000+namesWidth+gutterWidth, 200))
	traces.Add(block(1, 10*2048, func(int, int) float32 { return 0 }), Mark{Sample: 9 * 2048, Label: "21"})
	traces.Refresh()
	img := traces.paint(1000, 100)
	for x := range 1000 {
		if marked := color.NRGBA(img.RGBAAt(x, 5)) == look.Color(look.Accent); marked != (x == 800) {
			t.Errorf("column %d marked: %v; a second before the end of 5 s is column 800", x, marked)
		}
	}
}

func TestScrollingEqualsDrawingAfresh(t *testing.T) {
	for _, rateHz := range []float64{128, 250, 2048} {
		traces := themed(t, View{Seconds: 2, RowMicrovolts: 100}, 3, rateHz, fyne.NewSize(700+namesWidth+gutterWidth, 200))
		random, sample := rand.New(rand.NewPCG(2, 2)), 0
		for range 150 {
			n := 1 + random.IntN(int(rateHz/10))
			traces.Add(block(3, n, func(int, int) float32 { return 30 * float32(random.NormFloat64()) }), Mark{Sample: sample + n - 1})
			sample += n
			traces.Refresh()
			traces.paint(700, 90)
		}
		scrolled := slices.Clone(traces.painted.img.Pix)
		traces.painted = painted{}
		for i, v := range traces.paint(700, 90).Pix {
			if d := int(v) - int(scrolled[i]); d < -2 || d > 2 {
				t.Fatalf("at %v Hz, pixel (%d, %d) is %d scrolled and %d afresh", rateHz, i/4%700, i/4/700, scrolled[i], v)
			}
		}
	}
}

// BenchmarkLiveTraces takes in 128 channels at 2048 Hz and draws them all, 30
// times a second, as large as in a full-screen window of 1920x1080. It reports
// the share of one core that this takes.
func BenchmarkLiveTraces(b *testing.B) {
	const channels, rateHz, frames = 128, 2048, 30
	traces := themed(b, View{Seconds: 5, RowMicrovolts: 100, All: true, Referenced: true}, channels, rateHz, fyne.NewSize(1500, 880))
	random := rand.New(rand.NewPCG(1, 1))
	var blocks [][][]float32
	for frame := range 6 * frames {
		blocks = append(blocks, block(channels, rateHz/frames+1, func(c, i int) float32 {
			return alpha(c*37+frame*(rateHz/frames+1)+i, rateHz) + 20*float32(random.NormFloat64())
		}))
		traces.Add(blocks[frame])
	}
	for i := 0; b.Loop(); i++ {
		traces.Add(blocks[i%len(blocks)])
		traces.Refresh()
		traces.paint(int(traces.plot().Width), int(traces.plot().Height))
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)*frames/float64(time.Second), "cores")
}
