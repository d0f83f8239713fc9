// Package csv reads recordings saved as a table with a row for each sample: by
// muse-lsl, Mind Monitor, the OpenBCI GUI or OpenViBE, perhaps saved again by a
// spreadsheet, and perhaps zipped.
//
// The rate comes from the header or the time stamps, and events from marker or
// label columns. Where the rows jump in time there is a gap. Empty cells are NaN.
package csv

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/source"
	"paradigm/eeg/internal/text"
)

const (
	zipMagic = "PK\x03\x04"
	// maxBytes limits a table, unpacked.
	maxBytes = 8 << 30
)

// Detect reports whether a file that starts with head is a zip archive or a table of numbers.
func Detect(head []byte) bool {
	if bytes.HasPrefix(head, []byte(zipMagic)) {
		return true
	}
	in := newLines(bytes.NewReader(head))
	separator, _ := findData(in.preview())
	return separator != 0
}

// Open reads a table, or the one table in a zip archive, into memory.
func Open(path string) (*eeg.Recording, error) {
	return source.Open(path, func(f source.File, size int64) (*eeg.Recording, error) {
		defer f.Close()
		magic := make([]byte, len(zipMagic))
		if _, err := f.ReadAt(magic, 0); err != nil || string(magic) != zipMagic {
			return read(io.NewSectionReader(f, 0, size))
		}
		table, err := unzip(f, size)
		if err != nil {
			return nil, err
		}
		defer table.Close()
		return read(table)
	})
}

func unzip(f io.ReaderAt, size int64) (io.ReadCloser, error) {
	archive, err := zip.NewReader(f, size)
	if err != nil {
		return nil, fmt.Errorf("it is a damaged zip archive (%w); copy it again", err)
	}
	var tables []*zip.File
	var names []string
	for _, member := range archive.File {
		name := path.Base(member.Name)
		if member.FileInfo().IsDir() || strings.HasPrefix(name, ".") {
			continue
		}
		if member.Name == "xl/workbook.xml" || member.Name == "content.xml" {
			return nil, errors.New("it is a spreadsheet's workbook; save the sheet as CSV")
		}
		names = append(names, fmt.Sprintf("%.60q", name))
		extension := strings.ToLower(path.Ext(name))
		if slices.Contains([]string{".csv", ".tsv", ".txt"}, extension) && !strings.HasPrefix(strings.ToLower(name), "readme") {
			tables = append(tables, member)
		}
	}
	switch {
	case len(tables) != 1:
		return nil, fmt.Errorf("it is a zip archive of %d files (%s), and only one that holds a single CSV file is read as it is; unpack it",
			len(names), text.List(names))
	case tables[0].UncompressedSize64 > maxBytes:
		return nil, fmt.Errorf("it unpacks to %d GB, and the limit is %d GB", tables[0].UncompressedSize64>>30, maxBytes>>30)
	}
	return tables[0].Open()
}

func read(content io.Reader) (*eeg.Recording, error) {
	in := newLines(content)
	t, err := readHeader(in)
	if err != nil {
		return nil, err
	}
	r := &eeg.Recording{Format: "CSV"}
	if err := t.readRows(r, in); err != nil {
		return nil, err
	}
	if in.legacy {
		r.Warnf("the text is not UTF-8, and is read as Western European; if names or labels look wrong, save the file as UTF-8")
	}
	jumps, err := t.keepTime(r)
	if err != nil {
		return nil, err
	}
	t.addEvents(r, jumps)
	return r, nil
}
