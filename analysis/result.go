package analysis

import (
	"cmp"
	"slices"

	"paradigm/analysis/chart"
)

// Result is the outcome of an analysis, as plain data.
type Result struct {
	Version int `json:"version"`
	// Significant is the verdict: whether any decoder beats chance at the 5% level,
	// corrected for the number of decoders.
	Significant bool `json:"significant"`
	// Sentence gives the verdict in words, and Advice says what to make of it.
	Sentence string   `json:"sentence"`
	Advice   []string `json:"advice"`
	// Traps are reasons to doubt that the accuracy comes from the brain's response
	// to the task. Each is among the Warnings too.
	Traps    []Trap   `json:"traps"`
	Warnings []string `json:"warnings"`
	// Results has one entry a decoder, and Best is the index of the one that the
	// sentence quotes.
	Results []Score `json:"results"`
	Best    int     `json:"best"`

	// Subject is the participant's code, where one is known.
	Subject  string   `json:"subject,omitempty"`
	Settings Settings `json:"settings"`
	// Simulated is whether any of the recordings is known to come from the simulator.
	Simulated bool `json:"simulated,omitempty"`
	// Incidents are empty for a group, and for recordings of other programs.
	Incidents []Incident `json:"incidents,omitempty"`
	// Cleaning is nil for a group.
	Cleaning *Cleaning `json:"cleaning,omitempty"`
	// CueResponse and Order are nil where they cannot be measured.
	CueResponse *CueResponse `json:"cue_response,omitempty"`
	Order       *Order       `json:"order,omitempty"`
	// People has each person's own result, when several were analysed.
	People []*Result `json:"people,omitempty"`
}

// Incident is an experimenter's note, a void trial, a pause or a gap.
type Incident struct {
	// Recording is an index into Settings.Paths, and Seconds count from its start.
	Recording int     `json:"recording"`
	Seconds   float64 `json:"time"`
	What      string  `json:"what"`
}

// Settings are the choices that the analysis ran with, defaults filled in.
type Settings struct {
	Paths    []string `json:"paths"`
	Protocol string   `json:"protocol,omitempty"`
	Target   string   `json:"target,omitempty"`
	Decoders []string `json:"decoders"`
	Classes  []string `json:"classes"`
	Window   Window   `json:"window"`
	// Permutations is as in a Request.
	Permutations int    `json:"permutations"`
	AsPublished  bool   `json:"as_published"`
	NoControls   bool   `json:"no_controls,omitempty"`
	Seed         uint64 `json:"seed"`
	// Planned is whether the classes, window and decoders are the protocol's own,
	// which were named before any data existed.
	Planned bool `json:"planned"`
}

// Score is one decoder's headline: what it scores on trials that it has not seen.
type Score struct {
	Decoder string   `json:"decoder"`
	Trials  int      `json:"trials"`
	Classes []string `json:"classes"`

	Accuracy         float64 `json:"accuracy"`
	BalancedAccuracy float64 `json:"balanced_accuracy"`
	Kappa            float64 `json:"kappa"`
	// Confusion counts trials, indexed [true class][predicted class].
	Confusion [][]int `json:"confusion"`
	// Interval (95%), Chance, Needed, Detectable and PValue are of the balanced accuracy.
	Interval [2]float64 `json:"interval"`
	Chance   float64    `json:"chance"`
	// Needed is the least that these trials must score to be called significant;
	// above 1, no score would do.
	Needed float64 `json:"needed"`
	// Detectable is the true accuracy that would be called significant four times in five.
	Detectable float64 `json:"detectable"`

	// PValue is not corrected; Significant allows for the number of decoders.
	PValue      float64 `json:"p_value"`
	Significant bool    `json:"significant"`
	// Test names the test behind PValue.
	Test string `json:"test"`
	// Permutations is how many were run, and Null has the score of each.
	Permutations int       `json:"permutations"`
	Null         []float64 `json:"null,omitempty"`
	// HeldOut is what each of the Folds leaves out: "trials", "blocks", "recordings" or "people".
	HeldOut string `json:"held_out"`
	Folds   int    `json:"folds"`

	// AsPublishedAccuracy is nil unless it was asked for and the decoder has a paper.
	AsPublishedAccuracy *float64 `json:"as_published_accuracy"`
	AsPublishedWhy      string   `json:"as_published_why,omitempty"`

	// Controls should be at chance. Transfer holds out whole sessions or people.
	Controls []Check `json:"controls"`
	Transfer []Check `json:"transfer,omitempty"`
	// Method describes the decoder, and Notes say what it had to adapt.
	Method string        `json:"method"`
	Notes  []string      `json:"notes"`
	Charts []chart.Chart `json:"charts,omitempty"`
}

// Check is a decoder's score on other data or under another split, with the quick test.
type Check struct {
	// Name is "before-cue", "eog", "emg", "sessions" or "people"; Title is fit to show.
	Name  string `json:"name"`
	Title string `json:"title"`
	// Skipped says why the check could not be made; the figures are then zero.
	Skipped          string  `json:"skipped,omitempty"`
	Trials           int     `json:"trials"`
	BalancedAccuracy float64 `json:"balanced_accuracy"`
	Chance           float64 `json:"chance"`
	PValue           float64 `json:"p_value"`
	Significant      bool    `json:"significant"`
	// Excused says why a significant control is no trap: the brain's signal spreads
	// to the electrodes by the eyes and behind the ears.
	Excused string `json:"excused,omitempty"`
}

// Trap is a known way for an accuracy to mislead.
type Trap struct {
	// Name is "eog", "emg", "before-cue", "blocks", "one-recording-a-class", "simulated" or "copies".
	Name    string `json:"name"`
	Message string `json:"message"`
}

// CueResponse says whether the cues evoked a response at all, whatever their class.
type CueResponse struct {
	Present bool    `json:"present"`
	PValue  float64 `json:"p_value"`
	// Times are seconds from the cue. Power is the root mean square over channels
	// of the mean over trials, in µV, and Noise is what noise alone would give.
	Times []float64 `json:"times"`
	Power []float64 `json:"power"`
	Noise []float64 `json:"noise"`
}

// Order says whether class is tied to time in the session.
type Order struct {
	Tied   bool    `json:"tied"`
	PValue float64 `json:"p_value"`
}

// Cleaning says what was removed before decoding.
type Cleaning struct {
	// RateHz is the rate of the first recording.
	RateHz float64 `json:"rate"`
	// MainsHz is 50 or 60, or 0 where no mains was found.
	MainsHz          float64 `json:"mains"`
	AverageReference bool    `json:"average_reference"`
	// Channels, Trials and Components list all there were, kept or not.
	Channels   []Channel   `json:"channels"`
	Trials     []Trial     `json:"trials"`
	Components []Component `json:"components"`
	// Overruled counts the reviewer's decisions that went against a proposal, and
	// Accepted those that agreed with one.
	Overruled int `json:"overruled"`
	Accepted  int `json:"accepted"`
}

// TrialNumber is what the trial at an index is called: its Number or, where that
// is not known, its place among the trials of its recording, from 1.
func (c *Cleaning) TrialNumber(index int) int {
	trial := c.Trials[index]
	return cmp.Or(trial.Number, 1+index-slices.IndexFunc(c.Trials, func(t Trial) bool { return t.Recording == trial.Recording }))
}

// Judgement is the fate of a channel, trial or component.
type Judgement struct {
	// Proposed is why the automatic cleaning would drop it; empty if it would not.
	Proposed string `json:"proposed,omitempty"`
	// Reviewed is whether a reviewer decided, and Dropped is what was done.
	Reviewed bool `json:"reviewed,omitempty"`
	Dropped  bool `json:"dropped"`
}

// Channel is an EEG channel, with its typical standard deviation in µV.
type Channel struct {
	Name      string  `json:"name"`
	Amplitude float64 `json:"amplitude"`
	Judgement
}

// Trial is a trial, with its largest peak-to-peak swing after cleaning in µV.
type Trial struct {
	// Recording is an index into Settings.Paths, and Sample is the anchoring event's.
	Recording int `json:"recording"`
	Sample    int `json:"sample"`
	// Number counts the trials of the run from 1, and is 0 where that is not known.
	Number    int     `json:"number,omitempty"`
	Class     string  `json:"class"`
	Amplitude float64 `json:"amplitude"`
	Judgement
}

// Component is an independent component.
type Component struct {
	// Channels names the entries of Map, the component's pattern on the scalp.
	Channels []string  `json:"channels"`
	Map      []float64 `json:"map"`
	// Evidence says in a sentence why it was or was not taken for an artefact.
	Evidence string `json:"evidence"`
	// Variance is its share of the EEG's variance.
	Variance float64 `json:"variance"`
	// Spectrum is in dB, at 1, 2, 3... Hz.
	Spectrum []float64 `json:"spectrum,omitempty"`
	// Course is its first seconds over successive trials, at CourseRateHz.
	Course       []float32 `json:"course,omitempty"`
	CourseRateHz float64   `json:"course_rate"`
	Judgement
}
