package session

import "paradigm/eeg"

// Decoder decodes samples as they arrive. Only one goroutine calls it at a time.
type Decoder interface {
	// Start begins a recording, or says why this amplifier does not fit the
	// model. The channels end with Status.
	Start(rateHz float64, channels []eeg.Channel) (warnings []string, err error)
	// Feed takes the next samples, and gives what they complete.
	Feed(Samples) Decoded
	// Finish ends the recording.
	Finish() Decoded
}

// Samples is a block of a recording.
type Samples struct {
	// First counts from the start of the recording, as the events' samples do.
	First int
	// Data is channels by samples, in µV. It must not be changed.
	Data [][]float32
	// Break says that samples are missing before these.
	Break bool
	// Events are those that became known with this block.
	Events []eeg.Event
	// Spelling is true while a speller's participant is spelling, and
	// DeleteLetter asks the speller to take back its last letter.
	Spelling, DeleteLetter bool
}

// Decoded is what a block of samples completed.
type Decoded struct {
	Decisions []Decision
	// Spelling is a speller's new state, and Words those that it finished.
	Spelling *Spelling
	Words    []string
}

// Decision is the class decoded for the trial whose event is at Sample.
type Decision struct {
	Sample           int
	Class, Predicted string
	Confidence       float64
}
