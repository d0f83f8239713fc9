package eeg

// The codes that mark a run itself. A protocol's own codes are below CodeStart.
const (
	CodeStart  = 200
	CodePause  = 201
	CodeResume = 202
	// CodeVoid cancels the trial during or just after which it is sent.
	CodeVoid = 203
	CodeEnd  = 204
)

// NotePrefix begins the label of an event that holds an experimenter's note.
const NotePrefix = "note/"
