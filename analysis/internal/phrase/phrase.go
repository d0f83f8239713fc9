// Package phrase writes accuracies, p-values, counts and lists, so that sentences,
// figures, tables and the report have them alike.
package phrase

import (
	"fmt"
	"strconv"
	"strings"
)

// Percent writes a fraction as "78.0%".
func Percent(fraction float64) string { return fmt.Sprintf("%.1f%%", 100*fraction) }

// PValue writes p with two digits, or with three near the 5% level.
func PValue(p float64) string {
	switch {
	case p < 0.0001:
		return "< 0.0001"
	case p > 0.045 && p < 0.055:
		return strconv.FormatFloat(p, 'g', 3, 64)
	}
	return strconv.FormatFloat(p, 'g', 2, 64)
}

// P writes "p = 0.002" or "p < 0.0001".
func P(p float64) string { return strings.Replace("p = "+PValue(p), "= <", "<", 1) }

// Count writes "1 person" or "2 people".
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}

// List writes "a, b and c".
func List(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}
