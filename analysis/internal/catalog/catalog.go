// Package catalog is the table of decoders.
package catalog

import (
	"fmt"
	"strings"

	"paradigm/analysis/internal/decoder"
)

// All lists the decoders, in the order of a menu.
var All = []decoder.Decoder{}

// Find returns the decoder of that name.
func Find(name string) (decoder.Decoder, error) {
	var names []string
	for _, d := range All {
		if d.Name == name {
			return d, nil
		}
		names = append(names, d.Name)
	}
	return decoder.Decoder{}, fmt.Errorf("there is no decoder %q; choose from %s", name, strings.Join(names, ", "))
}
