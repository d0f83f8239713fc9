package session

import (
	"time"

	"paradigm/session/internal/archive"
)

// Began gives the time at which a run started, from its Outcome.Journal; zero if that cannot be read.
func Began(journal string) time.Time {
	folder, err := archive.Open(journal)
	if err != nil {
		return time.Time{}
	}
	return folder.Facts.Started
}
