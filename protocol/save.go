package protocol

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// Save writes the protocol into a folder as FileName; see SaveAs.
func (p *Protocol) Save(dir string) error { return p.SaveAs(filepath.Join(dir, FileName)) }

// SaveAs checks the protocol and writes it to a TOML file, with copies of its
// sounds and pictures below the same folder, so that the folder can be moved.
// An unedited protocol keeps its own text and comments. The file is replaced in
// one step; a sound or picture that is already there never is.
func (p *Protocol) SaveAs(file string) error {
	if err := p.Check(); err != nil {
		return err
	}
	var failed error
	saved := p.Clone()
	saved.rewrite(func(c Content) Content {
		return c.eachMedium(func(_ string, ref reference) string {
			if failed != nil {
				return ref.name
			}
			it, _ := p.library().load(ref) // Check loaded it.
			var name string
			name, failed = copyMedium(filepath.Dir(file), ref, it.data)
			return name
		})
	})
	if failed == nil {
		failed = writeFile(file, saved.text())
	}
	if failed != nil {
		return fmt.Errorf("cannot save the protocol as %s: %w; choose a folder that can be written to", file, failed)
	}
	return nil
}

// text is the file that p was loaded from if that still says the same, or else a fresh one.
func (p *Protocol) text() []byte {
	fresh := p.format()
	if p.file != nil {
		if loaded, err := decode(p.file); err == nil && bytes.Equal(loaded.format(), fresh) {
			return p.file.Text()
		}
	}
	return fresh
}

// copyMedium puts a sound or a picture below dir, and returns its name from there.
func copyMedium(dir string, ref reference, data []byte) (string, error) {
	target, name := ref.slashed(), ref.name
	if !filepath.IsLocal(filepath.FromSlash(target)) {
		target = path.Join(mediaFolder, path.Base(target))
		name = target
	}
	extension := path.Ext(target)
	stem := strings.TrimSuffix(target, extension)
	for n := 2; ; n++ {
		file := filepath.Join(dir, filepath.FromSlash(target))
		info, err := os.Stat(file)
		if errors.Is(err, fs.ErrNotExist) {
			return name, writeFile(file, data)
		} else if err != nil {
			return "", err
		}
		if info.Mode().IsRegular() && info.Size() == int64(len(data)) {
			if there, err := os.ReadFile(file); err != nil || bytes.Equal(there, data) {
				return name, err
			}
		}
		target = fmt.Sprintf("%s-%d%s", stem, n, extension)
		name = target
	}
}

// writeFile leaves either the old file or the whole new one, whenever it is interrupted.
func writeFile(file string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		return err
	}
	temporary, err := os.CreateTemp(filepath.Dir(file), ".saving-*")
	if err != nil {
		return err
	}
	defer os.Remove(temporary.Name())
	_, err = temporary.Write(data)
	_ = temporary.Chmod(0o644) // Some file systems have no modes.
	if err := errors.Join(err, temporary.Sync(), temporary.Close()); err != nil {
		return err
	}
	return os.Rename(temporary.Name(), file)
}
