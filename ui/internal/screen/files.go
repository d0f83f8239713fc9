package screen

import (
	"bytes"
	"io"
	"os"
	"path/filepath"

	"paradigm/eeg/bids"
	"paradigm/ui/internal/browse"
)

// homeFolder is where studies, protocols and models go unless the user chooses otherwise.
func homeFolder() string {
	home, _ := os.UserHomeDir()
	return filepath.Join(home, "Paradigm")
}

func protocolsFolder() string { return filepath.Join(homeFolder(), "protocols") }

func modelsFolder() string { return filepath.Join(homeFolder(), "models") }

// fromHome writes a path in the user's home folder with ~ for that.
func fromHome(path string) string {
	if rest, err := filepath.Rel(filepath.Dir(homeFolder()), path); err == nil && filepath.IsLocal(rest) {
		return filepath.Join("~", rest)
	}
	return path
}

// lastFolder is where a file was last chosen.
func (a *App) lastFolder() string {
	return a.settings.StringWithFallback(folderSetting, filepath.Dir(homeFolder()))
}

// chooseFile asks for a file with one of some extensions, or with none given for any file.
func (a *App) chooseFile(title string, chosen func(path string), extensions ...string) {
	a.choose(title, browse.Request{Kind: browse.File, Extensions: extensions}, a.lastFolder(), "", func(path string) {
		a.settings.SetString(folderSetting, filepath.Dir(path))
		chosen(path)
	})
}

// chooseFolder asks for a folder, and makes it if it is new.
func (a *App) chooseFolder(title, start string, chosen func(path string)) {
	a.choose(title, browse.Request{Kind: browse.Folder}, start, "", func(path string) {
		attempt(func() error { return os.MkdirAll(path, 0o777) }, func(err error) {
			if !a.failed("Cannot make that folder", err) {
				chosen(path)
			}
		})
	})
}

// saveFile asks for a file of the same kind as name, and writes it in the background.
func (a *App) saveFile(title, name string, write func(io.Writer) error) {
	status := a.page.status
	a.choose(title, browse.Request{Kind: browse.NewFile, Extensions: []string{filepath.Ext(name)}}, a.lastFolder(), name, func(path string) {
		a.settings.SetString(folderSetting, filepath.Dir(path))
		done := status.Meanwhile("Saving…")
		attempt(func() error { return writeFile(path, write) }, func(err error) {
			done()
			if !a.failed("Cannot save "+filepath.Base(path), err) {
				a.saved(path)
			}
		})
	})
}

// writeFile leaves a file as it was unless all of the new one can be written.
func writeFile(path string, write func(io.Writer) error) error {
	var data bytes.Buffer
	if err := write(&data); err != nil {
		return err
	}
	return bids.WriteFile(path, data.Bytes())
}
