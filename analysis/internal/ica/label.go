package ica

import (
	"context"
	"fmt"

	"paradigm/analysis/internal/kernel"
)

// Kind names the artefact that a component holds. It is empty for one to keep.
type Kind string

// The kinds of artefact.
const (
	Blink       Kind = "blink"
	EyeMovement Kind = "eye-movement"
	Muscle      Kind = "muscle"
)

// Sensors is what is known of the segments beside their samples. Only the rate is needed.
type Sensors struct {
	RateHz float64
	Names  []string
	// Positions are from the centre of the head, in any unit: x to the right, y to the
	// nose, z up. A channel at the origin has no known position.
	Positions [][3]float64
	// EOG and EMG are nil, or have for each segment those channels × its samples.
	EOG, EMG []kernel.Matrix
}

// Component is the verdict on one component, and what a person needs to review it.
type Component struct {
	Index int
	Kind  Kind
	// Reason gives the evidence in a sentence, for a component that is kept as well.
	Reason string
	// Variance is its share of the variance of all channels.
	Variance float64
	// Map has one value a channel.
	Map []float64
	// SpectrumDB is its power density from 0 Hz on, in steps of SpectrumStepHz.
	SpectrumDB     []float64
	SpectrumStepHz float64
	// TimeCourse is the first ten seconds of the segments, laid end to end.
	TimeCourse []float32
}

// The rules ask for several signs at once, and keep a component when in doubt.
const (
	// Removing a component from fewer than this many costs too much of the brain's signal.
	leastComponents = 8
	// An artefact with less of the variance than this does no harm that is worth a dimension.
	leastVariance = 0.002
	// At most one in this many components goes as eye, and as many as muscle.
	componentsPerRemoval = 6

	slowShare      = 0.5 // of the power up to 40 Hz that an eye component has up to 5 Hz
	followsChannel = 0.6 // correlation with an EOG or EMG channel
	frontalRatio   = 2.5 // an eye component's RMS next to the eyes over that elsewhere
	blinkSkewness  = 1.5 // blinks all go one way
	// muscleSlope is stricter than the -0.5 of MNE, which follows Dharmaprani and colleagues
	// (2016): white sensor noise has a slope of 0, and is no muscle.
	muscleSlope = 0.2
)

var (
	slowBand   = band{0, 5}
	wholeBand  = band{0, 40}
	eogBand    = band{1, 10}
	slopeBand  = band{7, 45}
	muscleBand = band{20, 45}
)

// evidence is all that the rules look at.
type evidence struct {
	scalp
	shape
	peakName    string
	channels    int
	variance    float64
	slow, slope float64
	eog, emg    float64
}

// Label describes every component, and names those that are artefacts. The segments
// are those given to Fit, or others of the same channels; the rule for muscle needs
// them to reach 45 Hz.
func (d *Decomposition) Label(ctx context.Context, segments []kernel.Matrix, sensors Sensors) ([]Component, error) {
	s, err := d.survey(ctx, segments, sensors)
	if err != nil {
		return nil, err
	}
	components := make([]Component, d.Unmixing.Rows)
	courses := d.opening(segments, int(10*sensors.RateHz))
	var eyes, muscles int
	for i := range components {
		c := Component{Index: i, Variance: d.Variance[i], SpectrumDB: s.spectrumDB(i), SpectrumStepHz: s.stepHz, TimeCourse: courses.Row(i)}
		for channel := range d.Mixing.Rows {
			c.Map = append(c.Map, float64(d.Mixing.Row(channel)[i]))
		}
		c.Kind, c.Reason = s.evidence(c, sensors).judge()
		removed := &eyes
		if c.Kind == Muscle {
			removed = &muscles
		}
		switch {
		case c.Kind == "":
		case len(components) < leastComponents:
			c.keep("there are too few components to spare one")
		case c.Variance < leastVariance:
			c.keep("it is too weak to matter")
		case *removed >= max(2, len(components)/componentsPerRemoval):
			c.keep("enough stronger ones of its kind were removed")
		default:
			*removed++
		}
		components[i] = c
	}
	return components, nil
}

func (c *Component) keep(because string) {
	c.Kind, c.Reason = "", fmt.Sprintf("Kept, as %s. %s", because, c.Reason)
}

// opening returns the components' first samples.
func (d *Decomposition) opening(segments []kernel.Matrix, samples int) kernel.Matrix {
	courses, filled := kernel.NewMatrix(d.Unmixing.Rows, samples), 0
	for _, s := range segments {
		n := min(s.Cols, samples-filled)
		kernel.Mul(courses.Slice(0, courses.Rows, filled, filled+n), d.Unmixing, s.Slice(0, s.Rows, 0, n))
		filled += n
	}
	return courses.Slice(0, courses.Rows, 0, filled)
}

func (s *survey) evidence(c Component, sensors Sensors) evidence {
	i := c.Index
	e := evidence{
		scalp: describeScalp(c.Map, sensors.Positions), shape: s.shapes[i], channels: len(c.Map), variance: c.Variance,
		slow: s.power(i, slowBand) / max(s.power(i, wholeBand), 1e-30), slope: s.slope(c.SpectrumDB, slopeBand),
		eog: s.correlation(i, s.eog, eogBand), emg: s.correlation(i, s.emg, muscleBand),
	}
	e.peakName = fmt.Sprint("channel ", e.peak+1)
	if e.peak < len(sensors.Names) {
		e.peakName = sensors.Names[e.peak]
	}
	return e
}

func (e evidence) judge() (Kind, string) {
	if sign := e.signOfEyes(); sign != "" {
		reason := fmt.Sprintf("it %s, and %.0f%% of its power is at 5 Hz or below", sign, 100*e.slow)
		if !e.sideways && e.skewness >= blinkSkewness {
			return Blink, "Like blinks: " + reason + ", in brief peaks of one sign."
		}
		return EyeMovement, "Like eye movements: " + reason + "."
	}
	if sign := e.signOfMuscle(); sign != "" {
		return Muscle, fmt.Sprintf("Like muscle: it %s, and its power rises from 7 to 45 Hz (slope %+.1f).", sign, e.slope)
	}
	return "", fmt.Sprintf("No clear sign of eyes or muscle; strongest at %s.", e.peakName)
}

func (e evidence) signOfEyes() string {
	switch {
	case e.slow < slowShare:
	case e.eog >= followsChannel && (e.atEyes || !e.placed || e.frontal >= frontalRatio/2):
		return fmt.Sprintf("follows an EOG channel (r = %.2f)", e.eog)
	case e.atEyes && e.frontal >= frontalRatio && e.spread >= 1.5 && e.variance >= 0.01:
		return fmt.Sprintf("peaks at %s, is %.0f times stronger next to the eyes than elsewhere", e.peakName, e.frontal)
	// With neither EOG nor positions, only the plainest blinks can be told: a loose
	// electrode moves one channel, and a jolt of the head happens seldom.
	case !e.placed && e.variance >= 0.05 && e.spread >= 1.5 && e.skewness >= blinkSkewness && e.kurtosis >= 5 && e.active >= 0.05:
		return fmt.Sprintf("holds %.0f%% of the variance, comes again and again", 100*e.variance)
	}
	return ""
}

func (e evidence) signOfMuscle() string {
	focal := e.spread <= max(3, float64(e.channels)/10)
	switch {
	case e.slope < muscleSlope:
	case e.emg >= followsChannel:
		return fmt.Sprintf("follows an EMG channel (r = %.2f)", e.emg)
	case focal && e.atRim:
		return fmt.Sprintf("is confined to the edge of the cap at %s", e.peakName)
	case focal && !e.placed && e.kurtosis >= 2:
		return fmt.Sprintf("is confined to the region of %s, comes in bursts", e.peakName)
	}
	return ""
}
