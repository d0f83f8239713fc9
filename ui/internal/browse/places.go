package browse

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
)

// Place is a folder that is one click away.
type Place struct{ Name, Path string }

// Places lists those that exist of the user's usual folders, the app's own, the study and the drives.
func Places(own, study string) []Place {
	home, _ := os.UserHomeDir()
	places := []Place{{"Home", home}}
	for _, name := range []string{"Desktop", "Documents", "Downloads"} {
		places = append(places, Place{name, filepath.Join(home, name)})
	}
	places = append(places, Place{filepath.Base(own), own}, Place{"This study", study})
	return slices.DeleteFunc(append(places, drives(filepath.Base(home))...), func(p Place) bool { return !isDir(p.Path) })
}

func drives(user string) (all []Place) {
	if runtime.GOOS == "windows" {
		for letter := 'C'; letter <= 'Z'; letter++ {
			all = append(all, Place{string(letter) + ":", string(letter) + `:\`})
		}
		return all
	}
	all = []Place{{"Computer", "/"}}
	for _, dir := range []string{"/media/" + user, "/run/media/" + user, "/Volumes"} {
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			all = append(all, Place{entry.Name(), filepath.Join(dir, entry.Name())})
		}
	}
	return all
}
