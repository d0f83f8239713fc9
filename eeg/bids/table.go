package bids

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"paradigm/eeg/internal/text"
)

// missing is how BIDS writes an empty cell.
const missing = "n/a"

// table is a TSV file, with an empty string for each missing value.
type table struct {
	columns []string
	rows    [][]string
}

func (t *table) cell(row []string, column string) string {
	if i := slices.Index(t.columns, column); i >= 0 && i < len(row) {
		return row[i]
	}
	return ""
}

// write keeps each cell on its line and in its column, whatever text it holds.
func (t *table) write(path string) error {
	var b strings.Builder
	for _, row := range slices.Concat([][]string{t.columns}, t.rows) {
		for i, cell := range row {
			if i > 0 {
				b.WriteByte('\t')
			}
			b.WriteString(encodeCell(cell))
		}
		b.WriteByte('\n')
	}
	return WriteFile(path, []byte(b.String()))
}

func encodeCell(cell string) string {
	cell = strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == '\u2028' || r == '\u2029' {
			return ' '
		}
		return r
	}, cell))
	switch {
	case cell == "":
		return missing
	case cell == missing || cell[0] == '"':
		return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
	}
	return cell
}

func readTable(path string, required ...string) (*table, error) {
	content, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	t := parseTable(content)
	for _, column := range required {
		if !slices.Contains(t.columns, column) {
			return nil, fmt.Errorf("%s has no column %q; its first line must name the columns, separated by tabs", path, column)
		}
	}
	return t, nil
}

func parseTable(content string) *table {
	t := &table{}
	for line := range strings.SplitSeq(content, "\n") {
		switch {
		case strings.TrimSpace(line) == "":
		case t.columns == nil:
			t.columns = splitCells(line)
		default:
			t.rows = append(t.rows, splitCells(line))
		}
	}
	return t
}

func splitCells(line string) []string {
	var cells []string
	for more := true; more; {
		var cell string
		if end := closingQuote(line); end > 0 {
			cell = strings.ReplaceAll(line[1:end], `""`, `"`)
			line, more = strings.CutPrefix(line[end+1:], "\t")
		} else {
			cell, line, more = strings.Cut(line, "\t")
			if cell = strings.TrimSpace(cell); cell == missing {
				cell = ""
			}
		}
		cells = append(cells, cell)
	}
	return cells
}

// closingQuote returns the end of the quoted cell that starts line, or 0 if none does.
func closingQuote(line string) int {
	if !strings.HasPrefix(line, `"`) {
		return 0
	}
	for i := 1; i < len(line); i++ {
		switch {
		case line[i] != '"':
		case i+1 == len(line) || line[i+1] == '\t':
			return i
		case line[i+1] == '"':
			i++
		default:
			return 0
		}
	}
	return 0
}
