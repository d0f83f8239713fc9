package screen

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"paradigm/eeg"
	"paradigm/eeg/formats"
	"paradigm/ui/internal/chart"
	"paradigm/ui/internal/look"
)

// browser scrolls through a recording with its events. It reads one page at a time, in the background.
type browser struct {
	view      fyne.CanvasObject
	traces    *chart.Traces
	title     *look.Text
	slider    *widget.Slider // seconds at the left edge
	recording *eeg.Recording
	path      string
	spans     []chart.Span
	// opened is called when a recording has been opened.
	opened  func()
	reading bool
	stale   bool
}

// settling is the seconds read before a page, for the traces' filter to settle in.
const settling = 2

func newBrowser() *browser {
	b := &browser{
		traces: chart.NewTraces(chart.View{Seconds: 10, RowMicrovolts: 100, Referenced: true}),
		title:  look.Strong("").Clipped(), slider: widget.NewSlider(0, 1),
	}
	b.slider.OnChanged = func(float64) { b.read() }
	b.traces.OnTurned = func(step float64) { b.slider.SetValue(b.slider.Value + 0.8*step*b.traces.View().Seconds) }
	turn := func(step float64) func() { return func() { b.traces.OnTurned(step) } }
	b.view = look.Column(8, look.Grow(chart.Scope(b.title, b.traces, b.read)), look.Row(
		look.Button("Earlier", theme.NavigateBackIcon(), turn(-1)), look.Grow(look.Tracked(b.slider)), look.Button("Later", theme.NavigateNextIcon(), turn(1))))
	return b
}

// goTo shows a recording from shortly before a sample.
func (b *browser) goTo(path string, sample int) {
	seek := func() {
		b.slider.Value = max(0, float64(int(float64(sample)/b.recording.RateHz-0.3*b.traces.View().Seconds)))
		b.read()
	}
	if path == b.path {
		if b.recording != nil {
			seek()
		}
		return
	}
	b.close()
	b.path = path
	b.title.In(look.Ink).Set(filepath.Base(path))
	background(func() (*eeg.Recording, error) { return formats.Open(path) }, func(r *eeg.Recording, err error) {
		switch {
		case err != nil:
			b.title.In(look.Bad).Set(sentence(err.Error()))
		case path != b.path || b.recording != nil:
			r.Close()
		default:
			b.recording = r
			b.traces.SetChannels(r.Channels, r.RateHz)
			b.opened()
			seek()
		}
	})
}

func (b *browser) close() {
	if b.recording != nil {
		b.recording.Close()
	}
	b.recording, b.path = nil, ""
}

// read shows the page at the slider.
func (b *browser) read() {
	r, seconds := b.recording, b.traces.View().Seconds
	if b.stale = b.reading; b.reading || r == nil {
		return
	}
	b.slider.Max = max(1, float64(int(float64(r.Samples)/r.RateHz-seconds)+1))
	b.slider.Value = min(b.slider.Value, b.slider.Max)
	b.slider.Refresh()
	to := min(r.Samples, int((b.slider.Value+seconds)*r.RateHz))
	from := max(0, to-int((seconds+settling)*r.RateHz))
	b.reading = true
	background(func() ([][]float32, error) {
		data := make([][]float32, len(r.Channels))
		for c := range data {
			data[c] = make([]float32, to-from)
		}
		return data, r.ReadSamples(data, from)
	}, func(data [][]float32, err error) {
		b.reading = false
		switch {
		case r != b.recording:
		case err != nil:
			b.title.In(look.Bad).Set(sentence(err.Error()))
		default:
			b.draw(data, from, to)
		}
		if b.stale {
			b.read()
		}
	})
}

func (b *browser) draw(data [][]float32, from, to int) {
	var marks []chart.Mark
	for _, e := range b.recording.Events {
		if e.Sample >= from && e.Sample < to {
			marks = append(marks, chart.Mark{Sample: e.Sample, Label: cmp.Or(e.Label, strconv.Itoa(e.Code))})
		}
	}
	spans := slices.Clone(b.spans)
	for _, gap := range b.recording.Gaps {
		spans = append(spans, chart.Span{From: gap.Sample, To: gap.Sample + gap.Length, Tone: look.Muted})
	}
	b.traces.Restart(from)
	b.traces.Shade(spans)
	b.traces.Add(data, marks...)
}
