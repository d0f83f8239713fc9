package formats

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode"

	"paradigm/eeg/internal/text"
)

const (
	readable = "give a BDF, EDF, BrainVision, XDF or CSV file, or a BIDS study"
	export   = "export it as BDF, EDF or BrainVision"
)

var signatures = []struct{ start, content, remedy string }{
	{"version https://git-lfs", "a Git LFS pointer to one", `fetch the data with "git lfs pull"`},
	{"/annex/objects", "a git-annex pointer to one", `fetch the data with "datalad get"`},
	{"MATLAB", "a MATLAB or EEGLAB file", export},
	{"\x00\x00\x00\x64\x00\x00\x00\x1F", "an MNE FIF file", export},
	{"GDF ", "a GDF recording", export},
	{"Version 3.0", "a Neuroscan recording", export},
	{"\x89HDF", "an HDF5 file", export},
	{"\x93NUMPY", "a NumPy array", export},
	{"\xD0\xCF\x11\xE0", "an Excel or Word file", "save the table as CSV"},
	{"\x1F\x8B", "a gzip archive", "unpack it"},
	{"7z\xBC\xAF", "a 7-Zip archive", "unpack it"},
	{"Rar!", "a RAR archive", "unpack it"},
	{"\x89PNG", "a PNG picture", readable},
	{"\xFF\xD8\xFF", "a JPEG picture", readable},
	{"%PDF", "a PDF document", readable},
	{"RIFF", "a WAV sound or another RIFF file", readable},
	{"\x7FELF", "a program", readable},
}

// describe says what a file that starts with head holds, and what to do.
func describe(head []byte) string {
	if len(head) == 0 {
		return "it is empty (0 bytes); copy it again from where it was recorded"
	}
	for _, s := range signatures {
		if bytes.HasPrefix(head, []byte(s.start)) {
			return fmt.Sprintf("it is %s; %s", s.content, s.remedy)
		}
	}
	if len(bytes.Trim(head, "\x00")) == 0 {
		return "it begins with nothing but zero bytes; copy it again from where it was recorded"
	}
	content, ok := asText(head)
	if !ok {
		return fmt.Sprintf("it holds binary data that begin % X; %s", head[:min(len(head), 8)], readable)
	}
	content = strings.TrimSpace(content)
	kind := "text"
	switch lower := strings.ToLower(content); {
	case strings.HasPrefix(lower, "<!doctype html"), strings.HasPrefix(lower, "<html"):
		return "it is a web page, as a failed download leaves; download the recording again"
	case strings.HasPrefix(lower, "<"):
		kind = "XML"
	case strings.HasPrefix(lower, "{"):
		kind = "JSON"
	}
	return fmt.Sprintf("it holds %s that begins %.60q; %s", kind, strings.Join(strings.Fields(content), " "), readable)
}

// asText decodes the start of a file, and reports whether it is text.
func asText(head []byte) (string, bool) {
	decoded, _ := io.ReadAll(text.NewReader(bytes.NewReader(head))) // reading memory cannot fail
	content := text.String(decoded)
	return content, !strings.ContainsFunc(content, func(r rune) bool { return r < ' ' && r != 0x1A && !unicode.IsSpace(r) })
}
