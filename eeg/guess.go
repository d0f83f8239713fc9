package eeg

import (
	"regexp"
	"strings"
)

var typesByName = []struct {
	pattern *regexp.Regexp
	kind    ChannelType
}{
	{regexp.MustCompile(`^(status|trig(ger)?s?|stim?|markers?|events?)[ _]?(channel)?\d*$`), Trigger},
	{regexp.MustCompile(`eog|^(loc|roc)\b`), EOG},
	{regexp.MustCompile(`emg|^chin`), EMG},
	{regexp.MustCompile(`e[ck]g|aux|photo|diode|audio|sound|sensor|gyro|accel|counter|battery|` +
		`^(exg ?\d+$|erg|gsr|eda|resp|plet|ppg|temp(erature)?\d*$|acc|ana|mic|misc|light|s[ap]o2|pulse|digital)`), Misc},
	// Bookkeeping, which would tell a decoder the answer.
	{regexp.MustCompile(`marker|trig|stim|event|label|class|target|condition|trial|epoch|time`), Misc},
}

// GuessType tells a channel's type from its name, for sources that give no type.
// BioSemi's EXG inputs are Misc, since they may lie anywhere on the body; a name
// that says nothing is EEG.
func GuessType(name string) ChannelType {
	name = strings.ToLower(strings.TrimSpace(name))
	for _, t := range typesByName {
		if t.pattern.MatchString(name) {
			return t.kind
		}
	}
	return EEG
}
