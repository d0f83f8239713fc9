package tomlfile

import (
	"slices"
	"strconv"

	"github.com/pelletier/go-toml/v2/unstable"
)

// maxKeyLength keeps the index small whatever a file holds. No setting's path is as long.
const maxKeyLength = 300

// lineIndex collects the line on which each key of a document first appears.
type lineIndex struct {
	breaks []int          // offsets of the line feeds
	lines  map[string]int // by path, as "phase.2.lasts"
	arrays map[string]int // how many tables each [[array]] has so far
}

// keyLines indexes a document that is known to parse.
func keyLines(text []byte) map[string]int {
	index := lineIndex{lines: map[string]int{}, arrays: map[string]int{}}
	for offset, b := range text {
		if b == '\n' {
			index.breaks = append(index.breaks, offset)
		}
	}
	var parser unstable.Parser
	parser.Reset(text)
	table := ""
	for parser.NextExpression() {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			index.value(index.key(table, node), node.Value())
		} else {
			table = index.key("", node)
		}
	}
	return index.lines
}

// key notes every part of a dotted key, and returns its whole path.
func (x *lineIndex) key(path string, node *unstable.Node) string {
	for parts := node.Key(); parts.Next() && len(path) < maxKeyLength; {
		part := parts.Node()
		path = join(path, string(part.Data))
		x.note(path, part)
		if node.Kind == unstable.ArrayTable && parts.IsLast() {
			x.arrays[path]++
		}
		if count := x.arrays[path]; count > 0 {
			path = join(path, strconv.Itoa(count-1))
			x.note(path, part)
		}
	}
	return path
}

func (x *lineIndex) value(path string, node *unstable.Node) {
	children := node.Children()
	for i := 0; children.Next() && len(path) < maxKeyLength; i++ {
		child := children.Node()
		if child.Kind == unstable.KeyValue {
			x.value(x.key(path, child), child.Value())
			continue
		}
		item := join(path, strconv.Itoa(i))
		x.note(item, child)
		x.value(item, child)
	}
}

func (x *lineIndex) note(path string, node *unstable.Node) {
	if _, seen := x.lines[path]; !seen && node.Raw.Length > 0 {
		before, _ := slices.BinarySearch(x.breaks, int(node.Raw.Offset))
		x.lines[path] = before + 1
	}
}

func join(path, key string) string {
	if path == "" {
		return key
	}
	return path + "." + key
}
