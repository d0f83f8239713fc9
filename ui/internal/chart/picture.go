package chart

import (
	"image"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"

	"paradigm/ui/internal/look"
)

// Sheet is what a Picture is to be rendered on.
type Sheet struct {
	// Width and Height are in pixels, of which there are Scale to a unit of the interface.
	Width, Height int
	Scale         float64
	Dark          bool
}

// Renderer draws a picture. It runs away from the interface's goroutine.
type Renderer func(Sheet) (image.Image, error)

// rendering lets one picture be drawn at a time: plots share their fonts.
var rendering sync.Mutex

// Picture shows an image that is rendered in the background, pixel for pixel,
// whenever its size or the theme changes. The last image stands in meanwhile.
type Picture struct {
	look.Drawing
	render  Renderer
	raster  *canvas.Raster
	img     image.Image
	problem error
	sheet   Sheet // of img; zero when img is out of date
	edition int
	busy    bool
}

// NewPicture returns a picture of a least size. render may be nil, for none yet.
func NewPicture(width, height float32, render Renderer) *Picture {
	p := &Picture{render: render, img: image.Transparent}
	p.raster = canvas.NewRaster(p.generate)
	p.Init(p, fyne.NewSize(width, height), func(pen *look.Pen, size fyne.Size) {
		pen.Place(p.raster, 0, 0, size.Width, size.Height)
		if p.problem != nil {
			pen.Write(p.problem.Error(), 0, size.Height/2, 0, 12, look.Color(look.Bad))
		}
	})
	return p
}

// Set replaces the picture.
func (p *Picture) Set(render Renderer) {
	p.render, p.sheet = render, Sheet{}
	p.edition++
	p.Refresh()
}

func (p *Picture) generate(w, h int) image.Image {
	sheet := Sheet{Width: w, Height: h, Scale: float64(w) / float64(p.Size().Width), Dark: look.Dark()}
	if sheet == p.sheet || p.busy || p.render == nil || w < 1 || h < 1 {
		return p.img
	}
	p.busy = true
	render, edition := p.render, p.edition
	go func() {
		rendering.Lock()
		img, err := render(sheet)
		rendering.Unlock()
		fyne.Do(func() {
			p.busy, p.img, p.problem = false, img, err
			if err != nil {
				p.img = image.Transparent
			}
			if edition == p.edition {
				p.sheet = sheet
			}
			p.Refresh()
		})
	}()
	return p.img
}
