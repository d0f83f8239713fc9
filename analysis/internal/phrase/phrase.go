// Package phrase writes accuracies and p-values, so that figures, tables and
// the report round them alike.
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
