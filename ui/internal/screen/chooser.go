package screen

import (
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"paradigm/ui/internal/browse"
	"paradigm/ui/internal/look"
)

// chooser is the dialog that asks for a file or a folder. Fyne's own takes no typed
// path, cannot be worked by keyboard, and empties a file before it is written.
type chooser struct {
	browse.Request
	app    *App
	dialog *dialog
	chosen func(path string)
	// suggested is a new file's name as the app gave it, and typed as the user has changed it.
	suggested, typed string
	listing          browse.Listing
	reading          latest[browse.Listing]
	picking          latest[browse.Pick]
	where            *look.Text
	list             *look.List
	name             *look.Entry
	status           *look.Status
}

// choose opens the chooser in the nearest folder to start that exists, with a name in its box.
func (a *App) choose(title string, request browse.Request, start, name string, chosen func(path string)) {
	c := &chooser{Request: request, app: a, chosen: chosen, suggested: name, typed: name, where: look.Strong("").Clipped(), status: look.NewStatus(look.Muted, "")}
	c.list = look.NewList(func() int { return len(c.listing.Entries) }, c.newRow, func(i int) { c.offer(c.listing.Entries[i].Name) })
	c.list.OnOpened = func(int) { c.submit(true) }
	hint, verb := "its name, or a whole path", "Open"
	switch request.Kind {
	case browse.Folder:
		hint, verb = "empty for the folder shown; or a new name, or a whole path", "Choose"
	case browse.NewFile:
		verb = "Save"
	}
	c.name = look.NewEntry("", hint, func(text string) {
		if c.status.Set(look.Muted, ""); c.Kind == browse.NewFile {
			c.typed = text
		}
	})
	c.name.OnArrow, c.name.OnSubmitted = c.list.Step, func(text string) { c.submit(text != "") }

	places := look.Column(0)
	background(func() ([]browse.Place, error) { return browse.Places(homeFolder(), a.config.Study), nil }, func(found []browse.Place, _ error) {
		for _, place := range found {
			button := look.Quiet(shorten(place.Name, 16), nil, func() { c.enter(place.Path) })
			button.Alignment = widget.ButtonAlignLeading
			places.Add(button)
		}
	})
	up := look.Button("Up", theme.MoveUpIcon(), func() { c.enter(filepath.Dir(c.listing.Dir)) })
	c.dialog = a.popUp(title, look.Sized(780, 430, look.Column(8,
		look.Grow(look.Panes(look.Sized(140, 0, look.Scroll(places)), widget.NewSeparator(),
			look.Grow(look.Column(6, look.Row(up, look.Grow(c.where)), look.Grow(c.list.View))))),
		look.Row(look.Body("Name"), look.Grow(c.name)), look.Sized(0, 22, c.status.Container),
	)), "Cancel", answer{verb, nil})
	c.dialog.last.OnTapped = func() { c.submit(false) }
	a.window.Canvas().Focus(c.name)
	c.enter(start)
}

func (c *chooser) newRow() (fyne.CanvasObject, func(int)) {
	icon, name, date := widget.NewIcon(nil), look.Body("").Clipped(), look.Caption("")
	return look.Inset(4, 8, look.Row(icon, look.Grow(name), date)), func(i int) {
		entry := c.listing.Entries[i]
		name.Set(entry.Name)
		if entry.IsDir {
			icon.SetResource(theme.NewColoredResource(theme.FolderIcon(), look.Accent))
			date.Set("")
		} else {
			icon.SetResource(theme.NewColoredResource(theme.FileIcon(), look.Muted))
			date.Set(entry.Modified.Format(dateLayout))
		}
	}
}

// offer puts a name in the box, without forgetting the one typed there.
func (c *chooser) offer(name string) {
	typed := c.typed
	c.name.Replace(name)
	c.typed = typed
}

func (c *chooser) enter(dir string) {
	c.offer(c.typed)
	c.reading.start(func() (browse.Listing, error) { return c.List(dir) }, func(listing browse.Listing, err error) {
		if err != nil {
			c.status.Set(look.Caution, sentence(err.Error()))
			return
		}
		c.listing = listing
		c.where.Set(shorten(listing.Dir, 66))
		c.list.UnselectAll()
		c.list.ScrollToTop()
		c.list.Refresh()
		if len(listing.Entries) == 0 {
			c.status.Set(look.Muted, "This folder holds nothing that could be chosen.")
		}
	})
}

// submit acts on the name in the box. With descend, a folder is entered even where one is asked for.
func (c *chooser) submit(descend bool) {
	dir, name := c.listing.Dir, c.name.Text
	c.picking.start(func() (browse.Pick, error) { return c.Resolve(dir, name) }, func(pick browse.Pick, err error) {
		done := func() {
			c.dialog.Hide()
			c.chosen(pick.Path)
		}
		switch {
		case !c.dialog.Visible():
		case err != nil:
			c.status.Set(look.Caution, sentence(err.Error()))
		case pick.IsDir && (descend || c.Kind != browse.Folder):
			if c.typed == name { // it named the folder, and no file
				c.typed = c.suggested
			}
			c.enter(pick.Path)
		case pick.Exists && c.Kind == browse.NewFile:
			c.app.ask("Replace that file?", pick.Path+" exists already.", "Cancel", answer{"Replace", done})
		default:
			done()
		}
	})
}
