// Package text decodes the text and the numbers in files as recorders, editors
// and spreadsheets save them.
package text

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// String decodes b as UTF-8 or, if it is not that, as Windows-1252, which
// includes Latin-1.
func String(b []byte) string {
	if utf8.Valid(b) {
		return string(b)
	}
	var s strings.Builder
	for _, c := range b {
		s.WriteRune(charmap.Windows1252.DecodeByte(c))
	}
	return s.String()
}

// NewReader drops a byte-order mark and converts UTF-16 to UTF-8. Other bytes
// pass unchanged.
func NewReader(r io.Reader) *bufio.Reader {
	in := bufio.NewReaderSize(r, 1<<16)
	head, _ := in.Peek(4)
	order := unicode.LittleEndian
	switch {
	case bytes.HasPrefix(head, []byte("\xEF\xBB\xBF")):
		_, _ = in.Discard(3)
		return in
	case bytes.HasPrefix(head, []byte("\xFF\xFE")), bytes.HasPrefix(head, []byte("\xFE\xFF")):
	case len(head) == 4 && head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
	case len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		order = unicode.BigEndian
	default:
		return in
	}
	return bufio.NewReaderSize(transform.NewReader(in, unicode.UTF16(order, unicode.UseBOM).NewDecoder()), 1<<16)
}

// maxFileBytes limits a header, marker or sidecar file.
const maxFileBytes = 128 << 20

// ReadFile returns a text file as UTF-8 with LF line ends.
func ReadFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.Size() > maxFileBytes {
		return "", fmt.Errorf("%s has %d MB, and the limit for such a file is %d MB", path, info.Size()>>20, maxFileBytes>>20)
	}
	b, err := io.ReadAll(io.LimitReader(NewReader(f), maxFileBytes))
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(String(b)), err
}

// Number parses a finite number with a decimal point or a decimal comma.
func Number(s string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(s), ",", ".", 1), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, false
	}
	return x, true
}

// Whole parses a whole number of at most 15 digits, which may be written as "12.0".
func Whole(s string) (int, bool) {
	x, ok := Number(s)
	if !ok || x != math.Trunc(x) || math.Abs(x) >= 1e15 {
		return 0, false
	}
	return int(x), true
}

// List joins the first few names for a message.
func List(names []string) string {
	const most = 8
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}
