// Package tomlfile reads the TOML files that people write by hand. It takes
// whatever a text editor saves (UTF-8 or UTF-16, with or without a byte-order
// mark, any line ends), refuses keys that it does not know, and reports every
// fault with its file, line and remedy.
package tomlfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// maxSize is the largest file that is read, in bytes.
const maxSize = 1 << 20

// Error is a fault in a file.
type Error struct {
	File string
	// Line counts from 1; it is 0 where no line is at fault.
	Line int
	// Message gives the cause and the remedy.
	Message string
}

func (e *Error) Error() string {
	switch {
	case e.File == "":
		return e.Message
	case e.Line == 0:
		return e.File + ": " + e.Message
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Message)
}

// File is a well-formed TOML document.
type File struct {
	name  string
	text  []byte
	tree  map[string]any
	lines map[string]int
}

// Read reads and parses the file at path.
func Read(path string) (*File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, &Error{File: path, Message: "this is a folder; name the TOML file in it"}
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxSize+1))
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse parses data, which errors will call name.
func Parse(name string, data []byte) (*File, error) {
	if len(data) > maxSize {
		return nil, &Error{File: name, Message: "the file is over 1 MiB, too large for a settings file; check that it is the right one"}
	}
	text, fault := cleanText(data)
	if fault != nil {
		fault.File = name
		return nil, fault
	}
	f := &File{name: name, text: text}
	if err := toml.Unmarshal(text, &f.tree); err != nil {
		return nil, f.syntaxError(err)
	}
	f.lines = keyLines(text)
	return f, nil
}

// Text is the document in UTF-8, with line feeds.
func (f *File) Text() []byte { return f.text }

// Decode fills the struct that v points to, by its toml tags. The document's
// top-level "version", which the struct must have too, may be at most version.
func (f *File) Decode(v any, version int) error {
	switch found, ok := f.tree["version"].(int64); {
	case len(f.tree) == 0:
		return f.Errorf("", "the file has no settings; start from a copy of one that works")
	case !ok || found < 1:
		return f.Errorf("version", "the format's version is missing, or is not a number without quotes; begin the file with the line: version = %d", version)
	case found > int64(version):
		return f.Errorf("version", "this file has format version %d, and this Paradigm reads up to %d; install a newer Paradigm", found, version)
	}
	if err := f.match("", f.tree, reflect.TypeOf(v)); err != nil {
		return err
	}
	if err := toml.Unmarshal(f.text, v); err != nil {
		return f.syntaxError(err)
	}
	return nil
}

// Errorf makes an *Error at the line of a key, such as "phase.2.lasts" (arrays
// count from 0). A key that is absent takes the line of the table around it.
func (f *File) Errorf(key, format string, args ...any) error {
	return &Error{File: f.name, Line: f.line(key), Message: fmt.Sprintf(format, args...)}
}

func (f *File) line(key string) int {
	for key != "" {
		if line, ok := f.lines[key]; ok {
			return line
		}
		key = key[:max(strings.LastIndexByte(key, '.'), 0)]
	}
	return 0
}

func (f *File) syntaxError(err error) error {
	fault := &Error{File: f.name}
	var source string
	if decode, ok := errors.AsType[*toml.DecodeError](err); ok {
		fault.Line, _ = decode.Position()
		if lines := strings.Split(string(f.text), "\n"); fault.Line >= 1 && fault.Line <= len(lines) {
			source = lines[fault.Line-1]
		}
	}
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	remedy := `write each setting as name = value, with text and times in quotes: lasts = "2s"`
	switch {
	case strings.Contains(cause, "already"):
		remedy = "remove or rename one of the two"
	case strings.HasPrefix(source, "```"):
		remedy = "remove the lines of backticks that were copied with the example"
	case strings.ContainsAny(source, "“”„‘’"):
		remedy = `use straight quotes ("), not a word processor's curly ones`
	case strings.ContainsAny(source, "\u00a0\u200b\u3000\ufeff"):
		remedy = "the line holds an invisible character, such as a no-break space; type it again"
	case strings.Contains(source, `\`):
		remedy = `write a Windows path with forward slashes, or in single quotes: 'C:\sounds\ba.wav'`
	}
	fault.Message = fmt.Sprintf("not valid TOML (%.200s); %s", cause, remedy)
	return fault
}
