package tomlfile

import (
	"cmp"
	"encoding"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// match checks a parsed value against the type that will hold it, so that a
// fault is told in the file's terms and not in Go's.
func (f *File) match(path string, value any, t reflect.Type) error {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	wrong := func(want string) error {
		return f.Errorf(path, "%s must be %s", settingName(path), want)
	}
	if target, ok := reflect.New(t).Interface().(encoding.TextUnmarshaler); ok {
		text, isText := value.(string)
		if !isText {
			return wrong(`in quotes, with its unit if it has one, such as "2s"`)
		}
		if err := target.UnmarshalText([]byte(text)); err != nil {
			return f.Errorf(path, "%s: %v", settingName(path), err)
		}
		return nil
	}
	switch zero := reflect.Zero(t); {
	case t.Kind() == reflect.String:
		if _, ok := value.(string); !ok {
			return wrong("text in quotes")
		}
	case t.Kind() == reflect.Bool:
		if _, ok := value.(bool); !ok {
			return wrong("true or false, without quotes")
		}
	case zero.CanInt(), zero.CanUint():
		if _, ok := value.(int64); !ok {
			return wrong("a whole number, without quotes")
		}
	case zero.CanFloat():
		_, whole := value.(int64)
		if x, ok := value.(float64); !whole && (!ok || math.IsNaN(x) || math.IsInf(x, 0)) {
			return wrong("a number, without quotes")
		}
	case t.Kind() == reflect.Slice:
		items, ok := value.([]any)
		if _, table := value.(map[string]any); table {
			return wrong("a list; head each entry with double brackets: [[" + settingName(path) + "]]")
		} else if !ok {
			return wrong("a list in square brackets")
		}
		for i, item := range items {
			if err := f.match(join(path, strconv.Itoa(i)), item, t.Elem()); err != nil {
				return err
			}
		}
	case t.Kind() == reflect.Struct, t.Kind() == reflect.Map:
		table, ok := value.(map[string]any)
		if !ok {
			return wrong("a table: settings in { braces }, or under a [heading]")
		}
		return f.matchTable(path, table, t)
	}
	return nil
}

// matchTable checks a table's keys in the order of the file.
func (f *File) matchTable(path string, table map[string]any, t reflect.Type) error {
	fields := map[string]reflect.Type{}
	if t.Kind() == reflect.Struct {
		for _, field := range reflect.VisibleFields(t) {
			name, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
			if field.IsExported() && name != "-" && (name != "" || !field.Anonymous) {
				fields[cmp.Or(name, strings.ToLower(field.Name))] = field.Type
			}
		}
	}
	keys := slices.SortedFunc(maps.Keys(table), func(a, b string) int {
		return cmp.Or(f.line(join(path, a))-f.line(join(path, b)), strings.Compare(a, b))
	})
	for _, key := range keys {
		want, known := fields[key]
		if t.Kind() == reflect.Map {
			want = t.Elem()
		} else if !known {
			return f.Errorf(join(path, key), "unknown setting %.60q; %s", key, suggest(key, slices.Sorted(maps.Keys(fields))))
		}
		if err := f.match(join(path, key), table[key], want); err != nil {
			return err
		}
	}
	return nil
}

// settingName is the last part of a path that is not an index.
func settingName(path string) string {
	path = strings.TrimRight(path, ".0123456789")
	return path[strings.LastIndexByte(path, '.')+1:]
}

func suggest(key string, known []string) string {
	if len(known) > 0 && len(key) < 40 {
		lower := strings.ToLower(key)
		best := slices.MinFunc(known, func(a, b string) int { return edits(lower, a) - edits(lower, b) })
		if edits(lower, best) <= min(2, len(best)/2) {
			return "did you mean " + strconv.Quote(best) + "?"
		}
	}
	return "the settings here are " + strings.Join(known, ", ")
}

// edits is the Levenshtein distance between a and b.
func edits(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
