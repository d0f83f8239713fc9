// Package locale keeps Fyne from writing an error at the start of every command
// under the locale C.UTF-8, which servers and containers have by default.
//
// Fyne reads the locale while its packages are initialised. Go initialises
// packages in the order of their paths once their imports are ready, so this one,
// which needs next to nothing, comes before the text/template that Fyne waits for.
package locale

import (
	"cmp"
	"os"
	"strings"
)

func init() {
	locale := cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG"))
	if strings.HasPrefix(locale, "C.") && os.Getenv("LANGUAGE") == "" {
		_ = os.Setenv("LANGUAGE", "en")
	}
}
