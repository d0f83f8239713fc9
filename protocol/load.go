package protocol

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"paradigm/assets"
	"paradigm/protocol/tomlfile"
)

// FileName is what Save calls the protocol in its folder.
const FileName = "protocol.toml"

// Builtins lists the names of the built-in protocols, "flash" first.
func Builtins() []string {
	names := assets.Protocols()
	studies := []string{"flash", "rhythm", "mental", "envisioned", "rock"}
	study := func(name string) int {
		stem, _, _ := strings.Cut(name, "-")
		return slices.Index(studies, stem)
	}
	slices.SortStableFunc(names, func(a, b string) int { return study(a) - study(b) })
	return names
}

// Load reads and checks a built-in protocol, a TOML file, or a folder that Save
// wrote. Its sounds and pictures are read too. A fault in the file is a
// *tomlfile.Error.
func Load(nameOrPath string) (*Protocol, error) {
	if text, ok := assets.Protocol(nameOrPath); ok {
		file, err := tomlfile.Parse(nameOrPath, text)
		if err != nil {
			return nil, err
		}
		return fromFile(file, "")
	}
	path := nameOrPath
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, FileName)
	}
	file, err := tomlfile.Read(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no protocol %q; name a TOML file, or one of %s", path, strings.Join(Builtins(), ", "))
	} else if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	return fromFile(file, dir)
}

func fromFile(file *tomlfile.File, dir string) (*Protocol, error) {
	p, err := decode(file)
	if err != nil {
		return nil, err
	}
	p.file, p.media = file, &library{dir: dir}
	if fault := p.check(); fault != nil {
		return nil, file.Errorf(fault.key, "%s", fault.message)
	}
	return p, nil
}

// decode reads a file's settings over the defaults.
func decode(file *tomlfile.File) (*Protocol, error) {
	p := defaults()
	if err := file.Decode(p, version); err != nil {
		return nil, err
	}
	p.Title = cmp.Or(p.Title, p.Name)
	if len(p.Decoders) == 0 {
		p.Decoders = []string{"tangent"}
	}
	p.rewrite(func(c Content) Content {
		c.Shape = Shape(strings.ToLower(string(c.Shape)))
		return c
	})
	for i := range p.Decode {
		p.Decode[i].Name = cmp.Or(p.Decode[i].Name, p.Decode[i].Window.Phase)
	}
	return p, nil
}

func defaults() *Protocol {
	return &Protocol{
		Background:    Color{128, 128, 128},
		AfterPractice: "That was the practice. Ask now if anything is unclear.",
		AtBreak:       "Take a break. You may move and blink.",
		AtEnd:         "That was the last trial. Thank you.",
		InPause:       "Paused. Please wait.",
		GoOn:          "Press the space bar to go on.",
		Decoded:       "Decoded:",
	}
}
