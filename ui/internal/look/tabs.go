package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// Tab is one page of Tabs. Content is called when the page is first shown.
type Tab struct {
	Name    string
	Content func() fyne.CanvasObject
}

// Tabs shows one of several pages. Unlike Fyne's own, its tabs can be reached by keyboard.
type Tabs struct {
	*fyne.Container
	// OnSelected, if set, is told the page that has come to the front.
	OnSelected func(int)

	tabs     []Tab
	built    []fyne.CanvasObject
	bar      *fyne.Container
	holder   *fyne.Container
	selected int
}

// NewTabs returns tabs with none selected yet, and with some controls at the far end of their bar.
func NewTabs(tabs []Tab, controls ...fyne.CanvasObject) *Tabs {
	t := &Tabs{tabs: tabs, built: make([]fyne.CanvasObject, len(tabs)), bar: Strip(), holder: container.NewStack()}
	for i, tab := range tabs {
		underline := NewDrawing(0, 3, func(p *Pen, size fyne.Size) {
			if i == t.selected {
				p.Box(8, 0, size.Width-16, 3, 1.5, Color(Accent))
			}
		})
		t.bar.Add(Column(0, Quiet(tab.Name, nil, func() { t.Select(i) }), underline))
	}
	t.Container = Column(8, Row(append([]fyne.CanvasObject{t.bar, Space()}, controls...)...), Grow(t.holder))
	return t
}

// Selected is the index of the page in front.
func (t *Tabs) Selected() int { return t.selected }

// Select brings a page to the front, or the last if there are not so many.
func (t *Tabs) Select(i int) {
	t.selected = min(i, len(t.tabs)-1)
	if t.built[t.selected] == nil {
		t.built[t.selected] = t.tabs[t.selected].Content()
	}
	t.bar.Refresh()
	Replace(t.holder, t.built[t.selected])
	if t.OnSelected != nil {
		t.OnSelected(t.selected)
	}
}
