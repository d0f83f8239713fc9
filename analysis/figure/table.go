package figure

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// Table is text in rows, each as long as the Header.
type Table struct {
	// ID is unique among the tables of one result, and safe as a file name.
	ID             string
	Title, Caption string
	Group          Group
	Header         []string
	Rows           [][]string
}

// WriteTSV writes the header and the rows, in UTF-8. A cell stays one cell of
// text: tabs and line breaks become spaces, and what a spreadsheet would take
// for a formula gets an apostrophe in front.
func (t Table) WriteTSV(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, row := range append([][]string{t.Header}, t.Rows...) {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = tsvCell(cell)
		}
		fmt.Fprintln(out, strings.Join(cells, "\t"))
	}
	return out.Flush()
}

func tsvCell(text string) string {
	text = strings.Join(strings.Fields(text), " ")
	if _, err := strconv.ParseFloat(text, 64); err != nil && len(text) > 1 && strings.ContainsAny(text[:1], "=+-@") {
		text = "'" + text
	}
	if strings.Contains(text, `"`) {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func (t *Table) add(cells ...string) { t.Rows = append(t.Rows, cells) }

func number(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }

func numbers(first string, values []float64) []string {
	row := []string{first}
	for _, x := range values {
		row = append(row, number(x))
	}
	return row
}

func yesNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

// names hands out IDs that are unique and safe as file names.
type names map[string]int

func (n names) unique(wish string) string {
	id := strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' || r >= '0' && r <= '9' {
			return r
		}
		return '-'
	}, strings.ToLower(wish))
	if n[id]++; n[id] > 1 {
		return n.unique(fmt.Sprint(id, "-", n[id]))
	}
	return id
}
