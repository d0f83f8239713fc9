package lsl

import (
	"strconv"

	"github.com/antchfx/xpath"
)

const maxQueryBytes = 2048

// matches reports whether a stream satisfies a query, which is an XPath 1.0
// predicate on its description.
func (i *Info) matches(query string) (match bool) {
	if query == "" || len(query) > maxQueryBytes {
		return query == ""
	}
	// The library panics on some queries that make no sense.
	defer func() { match = recover() == nil && match }()
	expression, err := xpath.Compile("boolean(" + query + ")")
	if err != nil {
		return false
	}
	match, _ = expression.Evaluate(&fields{at: -1, all: [][2]string{
		{"name", i.Name}, {"type", i.Type}, {"channel_count", strconv.Itoa(i.Channels)}, {"channel_format", i.Format},
		{"source_id", i.SourceID}, {"nominal_srate", strconv.FormatFloat(i.RateHz, 'f', 15, 64)},
		{"uid", i.UID}, {"session_id", i.Session}, {"hostname", i.Host},
	}}).(bool)
	return match
}

// fields shows XPath an element whose children have a name and a text each.
type fields struct {
	all [][2]string
	// at is the current child, or -1 for the element itself.
	at int
}

func (f *fields) field(part int) string {
	if f.at < 0 {
		return ""
	}
	return f.all[f.at][part]
}

func (f *fields) moveIf(possible bool, to int) bool {
	if possible {
		f.at = to
	}
	return possible
}

func (f *fields) NodeType() xpath.NodeType  { return xpath.ElementNode }
func (f *fields) LocalName() string         { return f.field(0) }
func (f *fields) Prefix() string            { return "" }
func (f *fields) Value() string             { return f.field(1) }
func (f *fields) Copy() xpath.NodeNavigator { return &fields{f.all, f.at} }
func (f *fields) MoveToRoot()               { f.at = -1 }
func (f *fields) MoveToParent() bool        { return f.moveIf(f.at >= 0, -1) }
func (f *fields) MoveToNextAttribute() bool { return false }
func (f *fields) MoveToChild() bool         { return f.moveIf(f.at < 0, 0) }
func (f *fields) MoveToFirst() bool         { return f.moveIf(f.at > 0, 0) }
func (f *fields) MoveToNext() bool          { return f.moveIf(f.at >= 0 && f.at+1 < len(f.all), f.at+1) }
func (f *fields) MoveToPrevious() bool      { return f.moveIf(f.at > 0, f.at-1) }

func (f *fields) MoveTo(other xpath.NodeNavigator) bool {
	o, ok := other.(*fields)
	return ok && f.moveIf(true, o.at)
}
