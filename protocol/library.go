package protocol

import (
	"errors"
	"fmt"
	"image"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"paradigm/assets"
	"paradigm/protocol/internal/media"
)

// The extensions of built-in media, which also tell the two kinds apart.
const (
	soundKind   = ".wav"
	pictureKind = ".png"
)

// mediaFolder, beside a protocol file, holds its copies of built-in media.
const mediaFolder = "media"

// library holds a protocol's sounds and pictures. Each is read once, so that
// what Save writes is what was presented, even if the file changes meanwhile.
type library struct {
	dir string // the protocol's folder; empty for a built-in

	mu     sync.Mutex
	items  map[reference]*item
	memory int // bytes that the items take
}

// reference is a sound or a picture as a protocol names it.
type reference struct{ name, kind string }

// builtin says whether the name is a bare word, and not a file's.
func (r reference) builtin() bool { return !strings.ContainsAny(r.name, `./\`) }

// slashed is the file's path, with forward slashes on every system.
func (r reference) slashed() string {
	if r.builtin() {
		return path.Join(mediaFolder, r.name+r.kind)
	}
	return path.Clean(strings.ReplaceAll(r.name, `\`, "/"))
}

type item struct {
	data    []byte
	sound   *Sound
	picture image.Image
}

func (p *Protocol) library() *library {
	if p.media == nil {
		p.media = new(library)
	}
	return p.media
}

func (l *library) sound(name string) (*Sound, error) {
	it, err := l.load(reference{name, soundKind})
	return it.sound, err
}

func (l *library) picture(name string) (image.Image, error) {
	it, err := l.load(reference{name, pictureKind})
	return it.picture, err
}

func (l *library) load(ref reference) (item, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if it := l.items[ref]; it != nil {
		return *it, nil
	}
	data, err := l.read(ref)
	if err != nil {
		return item{}, err
	}
	it, size := item{data: data}, len(data)
	if ref.kind == soundKind {
		it.sound = &Sound{Name: ref.name}
		it.sound.Samples, err = media.DecodeSound(data)
		size += 4 * len(it.sound.Samples)
	} else if it.picture, err = media.DecodePicture(data); err == nil {
		size += 4 * it.picture.Bounds().Dx() * it.picture.Bounds().Dy()
	}
	if err != nil {
		return item{}, fmt.Errorf("cannot use %s: %w", ref.slashed(), err)
	}
	if l.memory+size > maxMediaMemory {
		return item{}, fmt.Errorf("with %s, the sounds and pictures take over %d MiB; use fewer or smaller ones", ref.name, maxMediaMemory>>20)
	}
	if l.items == nil {
		l.items = map[reference]*item{}
	}
	l.items[ref], l.memory = &it, l.memory+size
	return it, nil
}

// read finds a reference's file. A copy beside the protocol goes before a built-in.
func (l *library) read(ref reference) ([]byte, error) {
	file := filepath.FromSlash(ref.slashed())
	if !filepath.IsAbs(file) {
		file = filepath.Join(l.dir, file)
	}
	info, err := os.Stat(file)
	if ref.builtin() && (l.dir == "" || err != nil) {
		if data, ok := assets.Media(ref.name + ref.kind); ok {
			return data, nil
		}
		what, known := "sound", assets.Sounds()
		if ref.kind == pictureKind {
			what, known = "picture", assets.Pictures()
		}
		return nil, fmt.Errorf("there is no built-in %s %.60q; name a file with its extension, or one of %s", what, ref.name, strings.Join(known, ", "))
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no file %s; put it there, or correct its name", file)
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a plain file; name a sound or a picture", file)
	case info.Size() > maxMediaFile:
		return nil, fmt.Errorf("%s is over the limit of %d MiB; use a smaller file", file, maxMediaFile>>20)
	}
	return os.ReadFile(file)
}

// Sounds lists the names of the built-in sounds.
func Sounds() []string { return assets.Sounds() }

// Pictures lists the names of the built-in pictures.
func Pictures() []string { return assets.Pictures() }
