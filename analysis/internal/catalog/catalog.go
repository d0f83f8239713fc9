// Package catalog is the table of decoders.
package catalog

import (
	"fmt"
	"strings"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/decoder/bagheri"
	"paradigm/analysis/internal/decoder/deng"
	"paradigm/analysis/internal/decoder/nicolaou"
	"paradigm/analysis/internal/decoder/tangent"
	"paradigm/analysis/internal/decoder/tates"
	"paradigm/analysis/internal/decoder/tripathi"
)

// All lists the decoders, in the order of a menu.
var All = []decoder.Decoder{
	tangent.Decoder,
	tates.WPD,
	tates.DWT,
	deng.MatchedFilter, deng.HHT, deng.TemporalLDA, deng.SpectralLDA,
	nicolaou.ARSVM, nicolaou.PSDSVM,
	bagheri.FBCSP,
	tripathi.CNNLSTM,
}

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
