package screen

import (
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/analysis/figure"
	"paradigm/ui/internal/chart"
	"paradigm/ui/internal/look"
)

// export is one form in which a figure or a table can be saved.
type export struct {
	name, extension string
	write           func(io.Writer) error
}

func figureExports(f figure.Figure) []export {
	paper := figure.Style{Scale: 3, Titled: true}
	return []export{
		{f.ID, ".png", func(w io.Writer) error { return f.WritePNG(w, paper) }},
		{f.ID, ".svg", func(w io.Writer) error { return f.WriteSVG(w, paper) }},
		{f.ID + "-data", ".tsv", f.Data.WriteTSV},
	}
}

func tableExport(t figure.Table) export { return export{t.ID, ".tsv", t.WriteTSV} }

// saveButton opens a menu of the forms in which something can be saved.
func (a *App) saveButton(exports ...export) *look.Pushbutton {
	labels := map[string]string{".png": "Save as PNG…", ".svg": "Save as SVG…", ".tsv": "Save the numbers as TSV…"}
	menu := fyne.NewMenu("")
	for _, e := range exports {
		menu.Items = append(menu.Items, fyne.NewMenuItem(labels[e.extension], func() { a.saveFile("Save as", e.name+e.extension, e.write) }))
	}
	button := look.Quiet("", theme.NewColoredResource(theme.DownloadIcon(), look.Muted), nil)
	button.OnTapped = func() { look.ShowMenu(menu, button) }
	return button
}

// titled sets content in a card, between a title with a save button and a caption.
func (a *App) titled(title, caption string, content fyne.CanvasObject, exports ...export) fyne.CanvasObject {
	note := look.Caption(caption).Wrapped()
	look.Reveal(note, caption != "")
	head := look.Inset(-6, 0, look.Row(look.Grow(look.Strong(title).Clipped()), a.saveButton(exports...)))
	return look.Card(head, look.Grow(content), note)
}

// figureCard shows a figure at least so high.
func (a *App) figureCard(f figure.Figure, height float32) fyne.CanvasObject {
	return a.titled(f.Title, f.Caption, picture(f, height), figureExports(f)...)
}

func picture(f figure.Figure, height float32) fyne.CanvasObject {
	return chart.NewPicture(160, height, func(s chart.Sheet) (image.Image, error) {
		return f.Image(figure.Style{Width: int(float64(s.Width)/s.Scale + 0.5), Height: int(float64(s.Height)/s.Scale + 0.5), Scale: s.Scale, Dark: s.Dark}), nil
	})
}

// tableCard shows a table's first rows; saving it gives them all.
func (a *App) tableCard(t figure.Table) fyne.CanvasObject {
	const most = 40
	if len(t.Rows) > most {
		t.Caption += fmt.Sprintf(" The first %d of %d rows are shown; save the table for all.", most, len(t.Rows))
	}
	return a.titled(t.Title, t.Caption, look.Table(t.Header, t.Rows[:min(most, len(t.Rows))]), tableExport(t))
}

// unused is a path in dir that nothing has yet, with a number added to the name if need be.
func unused(dir, name, extension string) string {
	path := filepath.Join(dir, name+extension)
	for n := 2; ; n++ {
		if _, err := os.Lstat(path); err != nil {
			return path
		}
		path = filepath.Join(dir, fmt.Sprint(name, "-", n, extension))
	}
}

// writeAll saves exports in a new folder, named after base, inside parent.
func writeAll(parent, base string, exports []export) (string, error) {
	dir := unused(parent, base, "")
	if err := os.Mkdir(dir, 0o777); err != nil {
		return "", err
	}
	for _, e := range exports {
		if err := writeFile(filepath.Join(dir, e.name+e.extension), e.write); err != nil {
			return "", err
		}
	}
	return dir, nil
}
