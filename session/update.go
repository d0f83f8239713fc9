package session

import (
	"time"

	"paradigm/eeg"
	"paradigm/recorder"
)

// Update is one piece of news from a run. Exactly one field is set.
type Update struct {
	Layout     *Layout
	Status     *Status
	Traces     *Traces
	Quality    *Quality
	Screen     *Screen
	Echo       *Echo
	Alarm      *Alarm
	Prediction *Prediction
	Spelling   *Spelling
	// Outcome is the last update of every run.
	Outcome *Outcome
}

// Layout describes the amplifier's stream. Channels is empty where the vendor's
// program records. It comes first, and again once the display has been measured.
type Layout struct {
	RateHz float64
	// Channels leaves Status out, and is the order of Traces.Data.
	Channels []eeg.Channel
	// Warnings are about the amplifier, the display and the sound.
	Warnings []string
}

// Phase is the part of a session that a run is in.
type Phase string

// The phases. While Checking nothing is recorded, and the participant sees nothing.
const (
	Checking     Phase = "checking"
	Instructions Phase = "instructions"
	Running      Phase = "running"
	Paused       Phase = "paused"
	Break        Phase = "break"
	Finishing    Phase = "finishing"
)

// Status is sent when it changes, and each second.
type Status struct {
	Phase Phase
	// Done of Total trials are complete. Both leave practice and void trials out.
	Done, Total int
	// Class and Practice describe the trial under way.
	Class    string
	Practice bool
	// Left is the length of the trials that remain, without breaks.
	Left time.Duration
	// PauseAsked is true while a pause waits for the trial's end.
	PauseAsked bool
	Voided     int
}

// Traces are the newest samples, averaged down for drawing.
type Traces struct {
	RateHz float64
	// Data is channels by samples, in µV.
	Data [][]float32
	// Triggers have samples that index Data.
	Triggers []eeg.Event
}

// Quality is the state of each electrode, and of the amplifier.
type Quality = recorder.Quality

// ChannelQuality is the state of one electrode.
type ChannelQuality = recorder.ChannelQuality

// The states of an electrode.
const (
	Good    = recorder.Good
	Flat    = recorder.Flat
	Railing = recorder.Railing
	Noisy   = recorder.Noisy
	Mains   = recorder.Mains
)

// Screen says what the participant sees; Remote.Mirror draws it.
type Screen struct {
	// Message is shown between trials. Where it is empty, the screen shows cue
	// Cue of trial Trial, both indices into the Plan.
	Message    string
	Trial, Cue int
}

// Echo answers TestTrigger.
type Echo struct {
	// Seen is true if every test code came back from the amplifier unchanged.
	Seen    bool
	Message string
}

// Trouble is the kind of an Alarm.
type Trouble string

// The kinds of trouble. DiskFailed waits for a CarryOn command.
const (
	AmplifierLost Trouble = "amplifier"
	SamplesLost   Trouble = "samples"
	TriggerFailed Trouble = "trigger"
	SoundFailed   Trouble = "sound"
	DiskSlow      Trouble = "slow-disk"
	DiskFailed    Trouble = "disk"
	FeedbackLost  Trouble = "feedback"
	SpeechFailed  Trouble = "speech"
)

// Alarm is trouble that the experimenter must know of at once.
type Alarm struct {
	Trouble Trouble
	Message string
	// Cleared ends the earlier alarm of this kind.
	Cleared bool
}

// Prediction is a model's decision on one trial.
type Prediction struct {
	// Trial counts the trials shown in the run from 1; it is 0 for a replayed trial.
	Trial int `json:"trial"`
	// Sample is that of the trial's event in the recording.
	Sample    int    `json:"sample"`
	Class     string `json:"class"`
	Predicted string `json:"predicted"`
	// Confidence, from 0 to 1, is the model's in its decision.
	Confidence float64 `json:"confidence"`
	// Delay runs from the arrival of the trial's last decoded sample to this update.
	Delay time.Duration `json:"delay_ns"`
}

// Spelling is the state of the speller.
type Spelling struct {
	// Evidence, from 0 to 1, is for the signal task against the pause.
	Evidence float64 `json:"-"`
	// Held is how long the signal (if Holding) or the pause has lasted.
	Holding bool          `json:"-"`
	Held    time.Duration `json:"-"`
	// Symbols holds the dots and dashes of the letter under way.
	Symbols string `json:"-"`
	Text    string `json:"text"`
	// PlainText is what trusting each half second's decision would have given.
	PlainText string `json:"plain_text"`
	// The rates are over the run so far. ErrorRate and BitsPerMinute need a text to copy.
	CharactersPerMinute float64 `json:"characters_per_minute"`
	ErrorRate           float64 `json:"error_rate"`
	BitsPerMinute       float64 `json:"bits_per_minute"`
}

// Delay sums up the time from the arrival of a decision's last sample to its
// being told to the experimenter or, for the speller, on the participant's screen.
type Delay struct {
	Decisions int     `json:"decisions"`
	MedianMs  float64 `json:"median_ms"`
	P99Ms     float64 `json:"p99_ms"`
	MaxMs     float64 `json:"max_ms"`
}

// Outcome says how a run ended.
type Outcome struct {
	// Recordings are the files written: one, unless the run carried on in
	// another folder or the vendor's program recorded.
	Recordings []string `json:"recordings"`
	// Earlier are the recordings of the runs that this one continues.
	Earlier []string `json:"earlier,omitempty"`
	// Journal is the folder with the run's protocol, rig and journal of cues.
	// It is empty if the run never started.
	Journal string `json:"journal"`
	// Done of Total trials were completed.
	Done     int      `json:"trials_done"`
	Total    int      `json:"trials_total"`
	Warnings []string `json:"warnings"`
	// Predictions, Spelling and Delay come from a run with a model.
	Predictions []Prediction `json:"predictions,omitempty"`
	Spelling    *Spelling    `json:"spelling,omitempty"`
	Delay       *Delay       `json:"delay,omitempty"`
	// Failure is empty unless the run ended in an error.
	Failure string `json:"failure,omitempty"`
}

// Action is what a Command asks for.
type Action string

// The actions. Resume also ends the instructions and a break.
const (
	Start       Action = "start"
	Pause       Action = "pause"
	Resume      Action = "resume"
	Void        Action = "void"
	Stop        Action = "stop"
	TestTrigger Action = "test-trigger"
	TestSound   Action = "test-sound"
	// Note writes Text, with the time, into the run's events.
	Note Action = "note"
	// CarryOn goes on in the study folder Text, after DiskFailed.
	CarryOn Action = "carry-on"
	// DeleteLetter takes back the speller's last letter.
	DeleteLetter Action = "delete-letter"
)

// Command steers a run.
type Command struct {
	Action Action
	Text   string
}
