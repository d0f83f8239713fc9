package chart

import (
	"image"
	"math"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"

	"paradigm/eeg"
	"paradigm/ui/internal/look"
)

// The margins of the traces, and the least height of a row that is to be read.
const (
	namesWidth  = 58
	marksHeight = 18
	axisHeight  = 18
	gutterWidth = 10
	readableRow = 17
)

// Mark labels a sample.
type Mark struct {
	Sample int
	Label  string
}

// Span shades the samples from From up to To.
type Span struct {
	From, To int
	Tone     fyne.ThemeColorName
}

// View is how traces are shown.
type View struct {
	Seconds float64
	// RowMicrovolts is the voltage from one trace to the next.
	RowMicrovolts float32
	// All squeezes every channel in; otherwise as many as can be read are shown, and the rest scroll.
	All bool
	// Referenced takes the mean of the good EEG channels from each electrode.
	Referenced bool
}

// Traces draws channels against time, the newest sample at the right edge.
type Traces struct {
	look.Keyed
	// OnTurned, if set, is told the Left and Right keys, as -1 and 1.
	OnTurned func(step float64)

	view   View
	signal *signal
	tones  []fyne.ThemeColorName
	marks  []Mark
	spans  []Span
	top    float32 // the first row shown
	// now is the point at the right edge. It moves only with the labels, so that they stay on their lines.
	now     int
	raster  *canvas.Raster
	pacer   pacer
	painted painted
}

// NewTraces returns traces with no channels yet.
func NewTraces(view View) *Traces {
	t := &Traces{view: view, signal: newSignal(nil, 1)}
	t.raster = canvas.NewRaster(func(w, h int) image.Image {
		t.pacer.painting()
		return t.paint(w, h)
	})
	t.raster.ScaleMode = canvas.ImageScalePixels
	t.Init(t, fyne.NewSize(320, 160), t.annotate)
	return t
}

// SetChannels starts afresh with these channels. A trigger channel at the end is left out.
func (t *Traces) SetChannels(channels []eeg.Channel, rateHz float64) {
	if n := len(channels); n > 0 && channels[n-1].Type == eeg.Trigger {
		channels = channels[:n-1]
	}
	t.signal, t.tones, t.top = newSignal(channels, rateHz), make([]fyne.ThemeColorName, len(channels)), 0
	t.Restart(0)
}

// Restart clears the traces; the next sample added is the one given.
func (t *Traces) Restart(sample int) {
	t.signal.restart(sample)
	t.now = t.signal.end
	t.marks, t.spans, t.painted.setting = nil, nil, setting{}
}

// Add appends data[channel][sample] in µV, with the marks that fall in it.
func (t *Traces) Add(data [][]float32, marks ...Mark) {
	t.signal.add(data)
	oldest := t.signal.oldest() * t.signal.factor
	t.marks = slices.DeleteFunc(append(t.marks, marks...), func(m Mark) bool { return m.Sample < oldest })
	t.pacer.request(t.Refresh)
}

// Shade sets the stretches of time that are shaded.
func (t *Traces) Shade(spans []Span) { t.spans, t.painted.setting = spans, setting{} }

// Flag colours a channel and keeps it out of the reference. The empty tone clears the flag.
func (t *Traces) Flag(channel int, tone fyne.ThemeColorName) {
	if channel < len(t.tones) && t.tones[channel] != tone {
		t.tones[channel], t.signal.excluded[channel], t.painted.setting = tone, tone != "", setting{}
	}
}

// View returns how the traces are shown.
func (t *Traces) View() View { return t.view }

// SetView changes how the traces are shown.
func (t *Traces) SetView(view View) {
	t.view = view
	t.Refresh()
}

// ScrollTo brings a channel to the middle.
func (t *Traces) ScrollTo(channel int) {
	_, count := t.rows()
	t.top = float32(channel - count/2)
	t.Refresh()
}

// Scrolled implements fyne.Scrollable.
func (t *Traces) Scrolled(e *fyne.ScrollEvent) { t.scroll(-e.Scrolled.DY / 6) }

// Dragged implements fyne.Draggable: the traces follow the pointer, and so does the scroll bar.
func (t *Traces) Dragged(e *fyne.DragEvent) {
	if e.Position.X > t.Size().Width-3*gutterWidth {
		t.scroll(e.Dragged.DY / t.plot().Height * float32(len(t.tones)))
	} else {
		t.scroll(-e.Dragged.DY / readableRow)
	}
}

// DragEnd implements fyne.Draggable.
func (t *Traces) DragEnd() {}

func (t *Traces) scroll(rows float32) {
	_, count := t.rows()
	t.top = max(0, min(t.top+rows, float32(len(t.tones)-count)))
	t.Refresh()
}

// TypedKey implements fyne.Focusable.
func (t *Traces) TypedKey(e *fyne.KeyEvent) {
	switch rows := look.Arrow(e); {
	case rows != 0:
		t.scroll(4 * float32(rows))
	case e.Name == fyne.KeyLeft && t.OnTurned != nil:
		t.OnTurned(-1)
	case e.Name == fyne.KeyRight && t.OnTurned != nil:
		t.OnTurned(1)
	default:
		look.PassOn(t, e)
	}
}

func (t *Traces) plot() fyne.Size {
	return t.Size().SubtractWidthHeight(namesWidth+gutterWidth, marksHeight+axisHeight).Max(fyne.NewSize(1, 1))
}

// rows gives the channels in view.
func (t *Traces) rows() (first, count int) {
	count = len(t.tones)
	if !t.view.All {
		count = min(count, max(1, int(t.plot().Height/readableRow)))
	}
	return max(0, min(int(t.top), len(t.tones)-count)), count
}

// annotate sets the names, the marks' labels, the time axis and the scroll bar around the traces.
func (t *Traces) annotate(p *look.Pen, size fyne.Size) {
	t.now = t.signal.end
	plot, muted := t.plot(), look.Color(look.Muted)
	p.Place(t.raster, namesWidth, marksHeight, plot.Width, plot.Height)
	first, count := t.rows()
	if count == 0 {
		return
	}
	row := plot.Height / float32(count)
	for i := 0; i < count; i += int(math.Ceil(float64(13 / row))) {
		name, ink := []rune(t.signal.channels[first+i].Name), muted
		if tone := t.tones[first+i]; tone != "" {
			ink = look.Color(tone)
		}
		p.Write(string(name[:min(len(name), 8)]), namesWidth-6, marksHeight+(float32(i)+0.5)*row, 1, 11, ink)
	}
	if all := float32(len(t.tones)); count < len(t.tones) {
		p.Box(size.Width-4, marksHeight+plot.Height*float32(first)/all, 4, plot.Height*float32(count)/all, 2, look.Tint(look.Muted, 0.5))
	}
	t.seconds(float64(plot.Width), func(second int, x float64) {
		p.Write(look.Clock(time.Duration(second)*time.Second), namesWidth+float32(x), size.Height-7, 0.5, 11, muted)
	})
	var free float32
	for _, m := range t.marks {
		x := float32(t.sampleColumn(m.Sample, float64(plot.Width)))
		if end := x + look.Width(m.Label, 11); x >= free && end < plot.Width+gutterWidth {
			p.Write(m.Label, namesWidth+x, 8, 0, 11, look.Color(look.Accent))
			free = end + 6
		}
	}
}
