// Package assets holds what is built into the program: protocols, sounds,
// pictures, electrode positions and cap layouts.
package assets

import (
	"embed"
	"io/fs"
	"path"
	"slices"
	"strings"
)

//go:embed protocols media
var files embed.FS

// Protocols lists the names of the built-in protocols, sorted.
func Protocols() []string { return stems("protocols/*.toml") }

// Sounds lists the names of the built-in sounds, sorted.
func Sounds() []string { return stems("media/*.wav") }

// Pictures lists the names of the built-in pictures, sorted.
func Pictures() []string { return stems("media/*.png") }

// Protocol returns the TOML text of a built-in protocol.
func Protocol(name string) ([]byte, bool) { return read("protocols/" + name + ".toml") }

// Media returns a built-in sound (NAME.wav) or picture (NAME.png).
func Media(fileName string) ([]byte, bool) { return read("media/" + fileName) }

func read(name string) ([]byte, bool) {
	data, err := files.ReadFile(name)
	return data, err == nil
}

func stems(pattern string) []string {
	names, _ := fs.Glob(files, pattern) // The patterns are well formed.
	for i, name := range names {
		names[i] = strings.TrimSuffix(path.Base(name), path.Ext(name))
	}
	slices.Sort(names)
	return names
}
