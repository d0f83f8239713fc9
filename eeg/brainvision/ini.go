package brainvision

import (
	"fmt"
	"iter"
	"strings"
)

// The sections, in lower case.
const (
	common       = "common infos"
	binaryInfos  = "binary infos"
	asciiInfos   = "ascii infos"
	channelInfos = "channel infos"
	markerInfos  = "marker infos"
)

// setting names an entry, in lower case.
type setting struct{ section, key string }

type ini map[setting]string

func entries(content string) iter.Seq2[setting, string] {
	return func(yield func(setting, string) bool) {
		section := ""
		for line := range strings.SplitSeq(content, "\n") {
			line = strings.TrimSpace(line)
			if strings.HasPrefix(line, "[") && strings.HasSuffix(line, "]") {
				section = strings.ToLower(strings.TrimSpace(line[1 : len(line)-1]))
			} else if key, value, ok := strings.Cut(line, "="); ok && line[0] != ';' {
				if !yield(setting{section, strings.ToLower(strings.TrimSpace(key))}, strings.TrimSpace(value)) {
					return
				}
			}
		}
	}
}

func parseINI(content string) ini {
	h := ini{}
	for s, value := range entries(content) {
		if _, seen := h[s]; !seen { // a comment section may quote another header
			h[s] = value
		}
	}
	return h
}

func (h ini) get(section, key string) string { return h[setting{section, strings.ToLower(key)}] }

func (h ini) damaged(section, key, want string) error {
	return fmt.Errorf("%s reads %.80q and should be %s; mend the header in a text editor, or copy it again", key, h.get(section, key), want)
}

// fields splits a value into its first n fields, in which \1 stands for a comma.
func fields(value string, n int) []string {
	f := make([]string, n)
	copy(f, strings.SplitN(value, ",", n+1))
	for i := range f {
		f[i] = strings.TrimSpace(strings.ReplaceAll(f[i], `\1`, ","))
	}
	return f
}
