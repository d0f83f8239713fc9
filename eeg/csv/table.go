package csv

import (
	"regexp"
	"slices"
	"sort"
	"strings"
)

// role is what a column holds.
type role int

const (
	signalColumn role = iota
	timeColumn
	counterColumn
	epochColumn  // counts buffers or cut-out trials
	trialColumn  // counts trials
	markerColumn // is set at an event
	labelColumn  // is set throughout a trial
	dateColumn   // has the times of a row's markers
	rateColumn
	unusedColumn
)

var roles = []struct {
	name *regexp.Regexp
	role role
}{
	{regexp.MustCompile(`^(other|not used|event duration|stage|flag|unnamed.*|subject.*|session|run|block|timestamp \(formatted\))[ _.]*\d*$`), unusedColumn},
	{regexp.MustCompile(`^(t$|secs?$|seconds$|time|(lsl|unix|original)[ _]?time)`), timeColumn},
	{regexp.MustCompile(`^(sample[ _]?(index|number|count)?|index|counter|package_num)$`), counterColumn},
	{regexp.MustCompile(`^epoch$`), epochColumn},
	{regexp.MustCompile(`^trial[ _]?(id|number)?$`), trialColumn},
	{regexp.MustCompile(`^(markers?|events?|trig(ger)?s?|stim(ulus|ulation)?|status|annotations?|elements)[ _]?(id|channel|value|code|\d+)?$`), markerColumn},
	{regexp.MustCompile(`^(labels?|class|condition|target|y|trial_type)$`), labelColumn},
	{regexp.MustCompile(`^event date$`), dateColumn},
	{regexp.MustCompile(`^sampl(e|ing)[ _]?rate$`), rateColumn},
}

func roleOf(name string) role {
	name = strings.ToLower(name)
	for _, r := range roles {
		if r.name.MatchString(name) {
			return r.role
		}
	}
	return signalColumn
}

type column struct {
	name, unit string
	role       role
	factor     float64

	values  []float32 // of a signal
	numbers []float64 // of a time or a counter
	changes []change  // of any other
}

// change is a row whose cell differs from the one above.
type change struct {
	row  int
	cell string
}

// at returns the cell of a row.
func (c *column) at(row int) string {
	if k := sort.Search(len(c.changes), func(k int) bool { return c.changes[k].row > row }); k > 0 {
		return c.changes[k-1].cell
	}
	return ""
}

// latest returns the cell of the last row read.
func (c *column) latest() string {
	if n := len(c.changes); n > 0 {
		return c.changes[n-1].cell
	}
	return ""
}

type table struct {
	separator byte
	header    []string
	columns   []*column
	rateHz    float64 // 0 unless the file states it
	rows      int
	notation  notation
}

// first returns the first column with a role, or nil.
func (t *table) first(r role) *column {
	if i := slices.IndexFunc(t.columns, func(c *column) bool { return c.role == r }); i >= 0 {
		return t.columns[i]
	}
	return nil
}
