package main

import (
	"fmt"
	"os"
	"strings"
)

// table is rows of cells, the header first.
type table [][]string

func (t table) String() string {
	var text strings.Builder
	for i, row := range t {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(row, " | "))
		if i == 0 {
			fmt.Fprintf(&text, "|%s\n", strings.Repeat("---|", len(row)))
		}
	}
	return text.String()
}

// insert replaces what stands between <!-- name --> and <!-- end --> in a page, if one is given.
func (t table) insert(page, name string) error {
	if page == "" {
		return nil
	}
	text, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	start, end := "<!-- "+name+" -->\n", "<!-- end -->"
	before, rest, started := strings.Cut(string(text), start)
	_, after, ended := strings.Cut(rest, end)
	if !started || !ended {
		return fmt.Errorf("%s has no place for this table; add the lines %s and %s", page, strings.TrimSpace(start), end)
	}
	return os.WriteFile(page, []byte(before+start+"\n"+t.String()+"\n"+end+after), 0o644)
}

func code(name string) string { return "`" + name + "`" }
