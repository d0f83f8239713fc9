package chart

import (
	"fmt"

	"fyne.io/fyne/v2"

	"paradigm/ui/internal/look"
)

// Scope sets traces in a card, under a title and the controls of their view.
// changed, which may be nil, is called after the view has changed.
func Scope(title fyne.CanvasObject, t *Traces, changed func()) fyne.CanvasObject {
	change := func(edit func(*View)) {
		view := t.View()
		edit(&view)
		t.SetView(view)
		if changed != nil {
			changed()
		}
	}
	amounts := func(unit string, now float64, edit func(*View, float64), values ...float64) fyne.CanvasObject {
		var names []string
		byName := map[string]float64{}
		for _, v := range values {
			name := fmt.Sprintf("%g %s", v, unit)
			names, byName[name] = append(names, name), v
		}
		list := look.Choice(names, fmt.Sprintf("%g %s", now, unit), func(name string) {
			change(func(v *View) { edit(v, byName[name]) })
		})
		list.PlaceHolder = names[len(names)-1] // sets the list's width
		return list
	}
	view := t.View()
	return look.Card(look.Row(look.Grow(title),
		look.Tick("All channels", view.All, func(on bool) { change(func(v *View) { v.All = on }) }),
		look.Tick("Average reference", view.Referenced, func(on bool) { change(func(v *View) { v.Referenced = on }) }),
		amounts("µV", float64(view.RowMicrovolts), func(v *View, x float64) { v.RowMicrovolts = float32(x) }, 20, 50, 100, 200, 500, 2000),
		amounts("s", view.Seconds, func(v *View, x float64) { v.Seconds = x }, 2, 5, 10, 20),
	), look.Grow(t))
}
