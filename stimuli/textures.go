package stimuli

import (
	"image"
	"image/color"

	"paradigm/protocol"
	"paradigm/stimuli/internal/screen"
)

// textureBudget is the memory, in bytes, that drawn cues may keep between trials.
const textureBudget = 96 << 20

// textures keeps visuals drawn and loaded, ready to be shown.
type textures struct {
	surface    screen.Surface
	background color.Color

	drawnFor image.Point
	loaded   map[*protocol.Visual]screen.Texture
	bytes    int
	spare    []screen.Texture // no longer wanted, but perhaps still on screen
}

// preload draws a plan's visuals, as far as the budget goes. The rest are drawn between trials.
func (t *textures) preload(plan *protocol.Plan) {
	t.trim(screen.Texture{})
	for _, trial := range plan.Trials {
		for _, c := range trial.Cues {
			if c.Show != nil && t.bytes < textureBudget/2 {
				_, _ = t.get(c.Show) // Open has checked the text, and Present would say
			}
		}
	}
}

func (t *textures) get(v *protocol.Visual) (screen.Texture, error) {
	texture, ok := t.loaded[v]
	if ok {
		return texture, nil
	}
	img, err := drawVisual(*v, t.background, t.drawnFor)
	if err != nil {
		return texture, err
	}
	if img != nil {
		texture = t.surface.Load(img)
		t.bytes += len(img.Pix)
	}
	t.loaded[v] = texture
	return texture, nil
}

// single loads an image that is about to replace whatever is on screen, and is not needed after that.
func (t *textures) single(img *image.RGBA) (texture screen.Texture) {
	t.release(screen.Texture{})
	if img != nil {
		texture = t.surface.Load(img)
		t.spare = append(t.spare, texture)
	}
	return texture
}

// trim starts afresh if the budget is spent or the window has changed size.
func (t *textures) trim(showing screen.Texture) {
	if t.bytes > textureBudget || t.drawnFor != t.surface.Size() {
		for _, texture := range t.loaded {
			t.spare = append(t.spare, texture)
		}
		t.loaded, t.bytes, t.drawnFor = map[*protocol.Visual]screen.Texture{}, 0, t.surface.Size()
	}
	t.release(showing)
}

func (t *textures) release(showing screen.Texture) {
	kept := t.spare[:0]
	for _, texture := range t.spare {
		if texture == showing {
			kept = append(kept, texture)
		} else {
			t.surface.Free(texture)
		}
	}
	t.spare = kept
}
