// Package report writes an analysis as one HTML file that needs no other file,
// no script and no network: the verdict, every figure and table, the timing
// audits, every setting and version, and a methods paragraph.
package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"paradigm/analysis"
	"paradigm/analysis/figure"
	"paradigm/eeg/bids"
)

//go:embed report.html
var pageSource string

// Write writes the report of a result. It adds the timing audit, the protocol
// and the rig of each recording that is a run of a study. version is Paradigm's.
func Write(w io.Writer, r *analysis.Result, version string) error {
	layout, err := template.New("report").Funcs(template.FuncMap{"svg": svgAddress}).Parse(pageSource)
	if err != nil {
		return err
	}
	return layout.Execute(w, newPage(r, version, time.Now()))
}

// Save writes the report to a file, in one step. It replaces an older report,
// but no file with another extension, so that a slip cannot cost a recording.
func Save(path string, r *analysis.Result, version string) error {
	if _, err := os.Lstat(path); err == nil && !strings.HasPrefix(strings.ToLower(filepath.Ext(path)), ".htm") {
		return fmt.Errorf("will not replace %s with a report; give a name that ends in .html", path)
	}
	var page bytes.Buffer
	if err := Write(&page, r, version); err != nil {
		return err
	}
	return bids.WriteFile(path, page.Bytes())
}

// svgAddress holds a figure in an address. A picture cannot run or load anything.
func svgAddress(f figure.Figure) (template.URL, error) {
	var svg bytes.Buffer
	err := f.WriteSVG(&svg, figure.Style{})
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes())), err
}
