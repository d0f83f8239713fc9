package screen

import (
	"encoding"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"

	"paradigm/ui/internal/look"
)

// form ties text boxes to values, and keeps track of the boxes whose text is no value.
type form struct {
	// changed is called after every edit.
	changed  func()
	problems map[string]error
}

// problem is the fault of one of the boxes, or nil.
func (f *form) problem() error {
	for _, name := range slices.Sorted(maps.Keys(f.problems)) {
		return fmt.Errorf("%s: %w", name, f.problems[name])
	}
	return nil
}

// parsed returns a box whose text goes to set, which may refuse it.
func (f *form) parsed(name, text, hint string, set func(string) error) *look.Entry {
	delete(f.problems, name)
	box := look.NewEntry(text, hint, nil)
	box.OnChanged = func(text string) {
		if f.problems == nil {
			f.problems = map[string]error{}
		}
		if f.problems[name] = set(strings.TrimSpace(text)); f.problems[name] == nil {
			delete(f.problems, name)
		}
		box.Flag(f.problems[name])
		f.changed()
	}
	return box
}

func (f *form) entry(value *string, hint string) *look.Entry {
	return f.parsed("", *value, hint, func(text string) error {
		*value = text
		return nil
	})
}

func (f *form) text(name string, value *string, hint string) fyne.CanvasObject {
	return look.Field(name, f.entry(value, hint))
}

// wholeBox is a box for a count, in which 0 is shown as the hint.
func (f *form) wholeBox(name string, value *int, hint string) *look.Entry {
	text := ""
	if *value != 0 {
		text = strconv.Itoa(*value)
	}
	return f.parsed(name, text, hint, func(text string) error {
		n, err := strconv.ParseUint("0"+text, 10, 31)
		if err != nil {
			return fmt.Errorf("%.20q is not a whole number", text)
		}
		*value = int(n)
		return nil
	})
}

func (f *form) whole(name string, value *int, hint string) fyne.CanvasObject {
	return look.Field(name, f.wholeBox(name, value, hint))
}

// number is a field for a number, which may be written with a decimal comma.
func (f *form) number(name string, value *float64) fyne.CanvasObject {
	return look.Field(name, f.parsed(name, strconv.FormatFloat(*value, 'f', -1, 64), "", func(text string) error {
		x, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
		if err != nil || x-x != 0 {
			return fmt.Errorf("%.20q is not a number", text)
		}
		*value = x
		return nil
	}))
}

// textual is a value that reads and writes itself, such as a duration.
type textual interface {
	encoding.TextUnmarshaler
	fmt.Stringer
}

func (f *form) valueBox(name string, value textual) *look.Entry {
	return f.parsed(name, value.String(), "", func(text string) error { return value.UnmarshalText([]byte(text)) })
}

func (f *form) value(name string, value textual) fyne.CanvasObject {
	return look.Field(name, f.valueBox(name, value))
}

func (f *form) tick(label string, value *bool) fyne.CanvasObject {
	return look.Tick(label, *value, func(on bool) {
		*value = on
		f.changed()
	})
}

// member returns a check box that keeps a name in a list, or out of it.
func (f *form) member(label, name string, list *[]string) fyne.CanvasObject {
	return look.Tick(label, slices.Contains(*list, name), func(on bool) {
		*list = slices.DeleteFunc(slices.Clone(*list), func(other string) bool { return other == name })
		if on {
			*list = append(*list, name)
		}
		f.changed()
	})
}

// split cuts text at a separator, and drops blanks.
func split(text, separator string) []string {
	var parts []string
	for part := range strings.SplitSeq(text, separator) {
		if part = strings.TrimSpace(part); part != "" {
			parts = append(parts, part)
		}
	}
	return parts
}
