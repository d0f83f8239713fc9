package stimuli

import (
	"image"
	"image/color"
	"strings"
	"testing"

	"paradigm/protocol"
)

// inked returns the bounds of what a visual draws on a black screen of 800 by 600.
func inked(t *testing.T, v protocol.Visual) (box image.Rectangle, img image.Image) {
	t.Helper()
	if err := Check(nil, v.Text); err != nil {
		t.Skip(err)
	}
	img, err := Render(v, color.Black, 800, 600)
	if err != nil {
		t.Fatal(err)
	}
	for y := range 600 {
		for x := range 800 {
			if r, _, _, _ := img.At(x, y).RGBA(); r > 0x4000 {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return box, img
}

func TestVisualsAreCentredAndFit(t *testing.T) {
	wide := image.NewGray(image.Rect(5, 5, 45, 15))
	for i := range wide.Pix {
		wide.Pix[i] = 255
	}
	for name, v := range map[string]protocol.Visual{
		"cross":     {Shape: protocol.Cross},
		"circle":    {Shape: protocol.Circle},
		"square":    {Shape: protocol.Square},
		"picture":   {Picture: wide},
		"word":      {Text: "relax"},
		"paragraph": {Text: strings.Repeat("imagine the word ", 60)},
		"long word": {Text: strings.Repeat("n", 60)},
		"Chinese":   {Text: strings.Repeat("想象向左", 12)},
		"Arabic":    {Text: strings.Repeat("تخيل كلمة يسار ", 8)},
	} {
		t.Run(name, func(t *testing.T) {
			box, _ := inked(t, v)
			off := box.Min.Add(box.Max).Div(2).Sub(image.Pt(400, 300))
			if box.Empty() || !box.In(image.Rect(40, 40, 760, 560)) || max(off.X, -off.X, off.Y, -off.Y) > 8 {
				t.Errorf("drawn at %v", box)
			}
		})
	}
	if box, _ := inked(t, protocol.Visual{Text: " \n"}); !box.Empty() {
		t.Errorf("blank text drew %v", box)
	}
}

func TestArabicLettersJoin(t *testing.T) {
	joined, _ := inked(t, protocol.Visual{Text: "ببب"})
	apart, _ := inked(t, protocol.Visual{Text: "ب\u200cب\u200cب"})
	if joined.Dx() > apart.Dx()*3/4 {
		t.Errorf("joined letters are %d pixels wide, separate ones %d", joined.Dx(), apart.Dx())
	}
}

func TestRightToLeftTextStartsOnTheRight(t *testing.T) {
	// The full block comes last in the text, so it must be leftmost.
	box, img := inked(t, protocol.Visual{Text: "שלום █"})
	if r, _, _, _ := img.At(box.Min.X+8, box.Max.Y-3).RGBA(); r != 0xffff {
		t.Error("the text's end is not on the left")
	}
}

func TestAccentsComposeEitherWay(t *testing.T) {
	composed, _ := inked(t, protocol.Visual{Text: "\u00c9t\u00e9"})
	if combining, _ := inked(t, protocol.Visual{Text: "E\u0301te\u0301"}); combining != composed {
		t.Errorf("drawn at %v and %v", combining, composed)
	}
}

func TestInkContrasts(t *testing.T) {
	img, _ := Render(protocol.Visual{Shape: protocol.Square}, color.White, 100, 100)
	if r, _, _, _ := img.At(50, 50).RGBA(); r != 0 {
		t.Errorf("ink on white has a red of %#x", r)
	}
}

func TestUndrawableTextIsRefusedBeforeAnythingOpens(t *testing.T) {
	cue := protocol.Cue{Phase: "prompt", Show: &protocol.Visual{Text: "left \U0005F000"}} // an unassigned plane
	_, err := Open(Options{Display: "no such display", Plan: &protocol.Plan{Trials: []protocol.Trial{{Cues: []protocol.Cue{cue}}}}})
	if err == nil || !strings.Contains(err.Error(), "U+5F000") || !strings.Contains(err.Error(), "prompt") {
		t.Errorf("got %v", err)
	}
}
