// Package browse reads the disk for the app's file chooser: what a folder
// offers, what a typed name means, and the places to start from. Each call may
// wait on a slow disk.
package browse

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// Kind is what is asked for.
type Kind int

// The kinds. A Folder and a NewFile need not exist.
const (
	File Kind = iota
	Folder
	NewFile
)

// Request says what is to be chosen.
type Request struct {
	Kind Kind
	// Extensions, if any, are those of the files on offer. A NewFile is given the first.
	Extensions []string
}

// Listing is what a folder offers, its folders first.
type Listing struct {
	Dir     string
	Entries []Entry
}

// Entry is a file or a folder.
type Entry struct {
	Name     string
	IsDir    bool
	Modified time.Time
}

// List reads the nearest folder to dir that exists. Hidden names are left out.
func (r Request) List(dir string) (Listing, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return Listing{}, err
	}
	for !isDir(dir) && dir != filepath.Dir(dir) {
		dir = filepath.Dir(dir)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return Listing{}, fmt.Errorf("cannot read %s: %w; choose another folder", dir, errors.Unwrap(err))
	}
	listing := Listing{Dir: dir}
	for _, entry := range entries {
		name := entry.Name()
		info, err := os.Stat(filepath.Join(dir, name)) // follows a link
		if err == nil && !strings.HasPrefix(name, ".") && (info.IsDir() || r.Kind != Folder && r.fits(name)) {
			listing.Entries = append(listing.Entries, Entry{name, info.IsDir(), info.ModTime()})
		}
	}
	rank := map[bool]int{true: 0, false: 1}
	slices.SortStableFunc(listing.Entries, func(a, b Entry) int {
		return cmp.Or(rank[a.IsDir]-rank[b.IsDir], strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)))
	})
	return listing, nil
}

func (r Request) fits(name string) bool {
	return len(r.Extensions) == 0 || slices.Contains(r.Extensions, strings.ToLower(filepath.Ext(name)))
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Pick is what a name stands for.
type Pick struct {
	Path          string
	Exists, IsDir bool
}

// Resolve reads what was typed in a folder: a name there, or a whole path. That
// may begin with ~, or stand in the quotes that Windows adds to a copied path.
func (r Request) Resolve(dir, typed string) (Pick, error) {
	path := whole(dir, typed)
	if _, err := os.Lstat(path); err != nil { // a name that was listed is taken as it is
		path = whole(dir, expand(strings.Trim(strings.TrimSpace(typed), `"`)))
	}
	if isDir(path) {
		return Pick{path, true, true}, nil
	}
	if r.Kind == NewFile && !r.fits(path) {
		path += r.Extensions[0]
	}
	info, err := os.Stat(path)
	switch missing := errors.Is(err, fs.ErrNotExist); {
	case missing && r.Kind == File:
		return Pick{}, fmt.Errorf("there is no %s; correct the name, or pick a file from the list", path)
	case missing && !isDir(filepath.Dir(path)):
		return Pick{}, fmt.Errorf("there is no folder %s; correct the path", filepath.Dir(path))
	case missing:
		return Pick{Path: path}, nil
	case err != nil:
		return Pick{}, fmt.Errorf("cannot use %s: %w; choose another name", path, errors.Unwrap(err))
	case r.Kind == Folder:
		return Pick{}, fmt.Errorf("%s is a file; choose a folder", path)
	}
	return Pick{path, true, info.IsDir()}, nil
}

func whole(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

func expand(path string) string {
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(filepath.ToSlash(path), "~/")) {
		return home + path[1:]
	}
	return path
}
