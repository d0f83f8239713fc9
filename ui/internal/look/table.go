package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
)

// Table sets rows of text under their header. A long last column wraps.
func Table(header []string, rows [][]string) fyne.CanvasObject {
	const (
		gap = 22
		// room is the width of a card in the narrowest window, and leastLast that of a column that wraps.
		room, leastLast = 1040, 160
	)
	last := len(header) - 1
	widths, total := make([]float32, len(header)), float32(0)
	for c, name := range header {
		widths[c] = Width(name, sizes[theme.SizeNameCaptionText])
		for _, row := range rows {
			widths[c] = max(widths[c], Width(row[c], sizes[theme.SizeNameText]))
		}
		if c == last {
			widths[c] = min(widths[c], leastLast)
		}
		total += widths[c] + gap
	}
	table := Column(5)
	add := func(cells []string, style func(string) *Text) {
		row := container.New(line{across: true, gap: gap})
		for c, width := range widths[:last] {
			row.Add(Sized(width+1, 0, style(cells[c])))
		}
		row.Add(Grow(Sized(widths[last]+1, 0, style(cells[last]).Wrapped())))
		table.Add(row)
	}
	add(header, Caption)
	for _, row := range rows {
		add(row, Body)
	}
	if total > room { // only then, as it takes the mouse wheel from the page
		return container.NewHScroll(table)
	}
	return table
}
