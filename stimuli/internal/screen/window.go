//go:build cgo

package screen

import (
	"fmt"
	"image"

	"github.com/go-gl/gl/v2.1/gl"
	"github.com/go-gl/glfw/v3.3/glfw"
)

// window is a GLFW window, drawn with OpenGL 2.1, which every driver has.
type window struct {
	config     Config
	glfw       *glfw.Window
	monitor    *glfw.Monitor
	display    Display
	size       image.Point
	background [3]float32
	damaged    bool
}

// Open makes the participant's window, hidden until Reveal.
func Open(c Config) (Surface, error) {
	monitor, display, err := findMonitor(c.Display)
	if err != nil {
		return nil, err
	}
	w := &window{config: c, monitor: monitor, display: display}
	r, g, b, _ := c.Background.RGBA()
	w.background = [3]float32{float32(r) / 0xffff, float32(g) / 0xffff, float32(b) / 0xffff}

	glfw.DefaultWindowHints()
	glfw.WindowHint(glfw.ContextVersionMajor, 2)
	glfw.WindowHint(glfw.ContextVersionMinor, 1)
	glfw.WindowHint(glfw.DepthBits, 0)
	glfw.WindowHint(glfw.StencilBits, 0)
	glfw.WindowHint(glfw.Visible, glfw.False)
	glfw.WindowHint(glfw.AutoIconify, glfw.False) // the experimenter clicks on the other screen
	width, height := display.Width, display.Height
	if c.Windowed {
		glfw.WindowHint(glfw.Resizable, glfw.False)
		width, height = width/2, height/2
	}
	w.glfw, err = glfw.CreateWindow(width, height, "Paradigm participant", nil, nil)
	if err != nil {
		return nil, fmt.Errorf("cannot open the participant's window: %w; install a graphics driver with OpenGL 2.1", err)
	}
	w.glfw.MakeContextCurrent()
	if err := gl.Init(); err != nil {
		w.glfw.Destroy()
		return nil, fmt.Errorf("cannot start OpenGL: %w; install a graphics driver with OpenGL 2.1", err)
	}
	gl.Disable(gl.DITHER)
	gl.BlendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
	w.size = image.Pt(w.glfw.GetFramebufferSize())
	w.listen()
	return w, nil
}

func (w *window) listen() {
	w.glfw.SetFramebufferSizeCallback(func(_ *glfw.Window, width, height int) {
		if width > 0 && height > 0 {
			w.size, w.damaged = image.Pt(width, height), true
		}
	})
	w.glfw.SetRefreshCallback(func(*glfw.Window) { w.damaged = true })
	w.glfw.SetCloseCallback(func(*glfw.Window) { w.config.OnKey(Closed) })
	w.glfw.SetKeyCallback(func(_ *glfw.Window, key glfw.Key, _ int, action glfw.Action, _ glfw.ModifierKey) {
		switch {
		case action != glfw.Press:
		case key == glfw.KeySpace:
			w.config.OnKey(Space)
		case key == glfw.KeyEscape:
			w.config.OnKey(Escape)
		}
	})
}

func (w *window) Display() Display  { return w.display }
func (w *window) Size() image.Point { return w.size }
func (w *window) Close()            { w.glfw.Destroy() }

func (w *window) Reveal() {
	x, y := w.monitor.GetPos()
	if w.config.Windowed {
		w.glfw.SetPos(x+w.display.Width/4, y+w.display.Height/4)
		w.glfw.Show()
	} else {
		hz := w.display.RefreshHz
		if hz == 0 {
			hz = glfw.DontCare
		}
		w.glfw.SetPos(x, y)
		w.glfw.SetMonitor(w.monitor, 0, 0, w.display.Width, w.display.Height, hz)
		w.glfw.SetInputMode(glfw.CursorMode, glfw.CursorHidden)
		w.glfw.Focus()
	}
	if w.config.Unsynced {
		glfw.SwapInterval(0)
	} else {
		glfw.SwapInterval(1)
	}
}

func (w *window) Poll() bool {
	glfw.PollEvents()
	damaged := w.damaged
	w.damaged = false
	return damaged
}

func (w *window) Load(img *image.RGBA) Texture {
	t := Texture{Size: img.Rect.Size()}
	gl.GenTextures(1, &t.id)
	gl.BindTexture(gl.TEXTURE_2D, t.id)
	gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
	gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST)
	gl.PixelStorei(gl.UNPACK_ROW_LENGTH, int32(img.Stride/4))
	gl.TexImage2D(gl.TEXTURE_2D, 0, gl.RGBA, int32(t.Size.X), int32(t.Size.Y), 0, gl.RGBA, gl.UNSIGNED_BYTE, gl.Ptr(img.Pix))
	return t
}

func (w *window) Free(t Texture) { gl.DeleteTextures(1, &t.id) }

func (w *window) Draw(f Frame) {
	gl.Viewport(0, 0, int32(w.size.X), int32(w.size.Y))
	gl.LoadIdentity()
	gl.Ortho(0, float64(w.size.X), float64(w.size.Y), 0, -1, 1)
	gl.ClearColor(w.background[0], w.background[1], w.background[2], 1)
	gl.Clear(gl.COLOR_BUFFER_BIT)
	if t := f.Texture; t.id != 0 {
		gl.Enable(gl.TEXTURE_2D)
		gl.Enable(gl.BLEND)
		gl.BindTexture(gl.TEXTURE_2D, t.id)
		gl.Color3f(1, 1, 1)
		quad(image.Rectangle{Max: t.Size}.Add(w.size.Sub(t.Size).Div(2)))
		gl.Disable(gl.BLEND)
		gl.Disable(gl.TEXTURE_2D)
	}
	if f.Patch != NoPatch {
		level := float32(f.Patch - Dark)
		gl.Color3f(level, level, level)
		quad(image.Rect(0, 0, w.size.Y/12, w.size.Y/12))
	}
	gl.Finish()
}

func quad(r image.Rectangle) {
	gl.Begin(gl.QUADS)
	for _, corner := range [...]image.Point{{0, 0}, {1, 0}, {1, 1}, {0, 1}} {
		gl.TexCoord2i(int32(corner.X), int32(corner.Y))
		gl.Vertex2i(int32(r.Min.X+corner.X*r.Dx()), int32(r.Min.Y+corner.Y*r.Dy()))
	}
	gl.End()
}

func (w *window) Swap(awaitRefresh bool) {
	w.glfw.SwapBuffers()
	if awaitRefresh {
		// Many drivers only queue the swap. Drawing into the new back buffer
		// cannot finish until the old one is on screen.
		gl.Begin(gl.POINTS)
		gl.Vertex2i(1, 1)
		gl.End()
	}
	gl.Finish()
}
