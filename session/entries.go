package session

import (
	"time"

	"paradigm/eeg"
	"paradigm/protocol"
	"paradigm/session/internal/journal"
)

var runCodeLabels = map[int]string{
	eeg.CodeStart: "start", eeg.CodePause: "pause", eeg.CodeResume: "resume", eeg.CodeVoid: "void", eeg.CodeEnd: "end",
}

func trialEntry(trial protocol.Trial, number, index int, at time.Duration) journal.Entry {
	return journal.Entry{Kind: journal.Trial, Time: at, Trial: number, Index: index, Class: trial.Class, Practice: trial.Practice}
}

func cueEntry(cue protocol.Cue, trial int, at time.Duration) journal.Entry {
	medium := journal.Screen
	if cue.Play != nil {
		medium = journal.Sound
	}
	return journal.Entry{Kind: journal.Cue, Time: at, Trial: trial, Code: cue.Code, Text: cue.Label, Medium: medium, Planned: cue.At}
}
