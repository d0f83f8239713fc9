package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"paradigm/eeg"
)

func TestAnEffectInTheEyesOrMusclesIsNamed(t *testing.T) {
	for _, channel := range []string{"EOG", "EMG"} {
		r := analyze(t, quickly(synthetic{effect: 3, in: channel}.file(t)))
		if r.Significant || !slices.Equal(trapNames(r), []string{strings.ToLower(channel)}) {
			t.Errorf("%s: %s Traps: %v", channel, r.Sentence, r.Traps)
		}
	}
}

func TestAnEffectBeforeTheCueIsNamed(t *testing.T) {
	r := analyze(t, quickly(synthetic{effect: 2, spoil: func(r *eeg.Recording, _ samples) {
		for i := range r.Events {
			r.Events[i].Sample += testRateHz / 2
		}
	}}.file(t)))
	if !slices.Equal(trapNames(r), []string{"before-cue"}) || !strings.Contains(r.Sentence, "But a control") {
		t.Errorf("%s Traps: %v", r.Sentence, r.Traps)
	}
}

func TestBlocksUnderDriftAreNotSignificant(t *testing.T) {
	for size, heldOut := range map[int]string{24: byTrials, 8: byBlocks} {
		s := synthetic{drift: 3}
		for i := range 48 {
			s.labels = append(s.labels, i/size%2)
		}
		req := quickly(s.file(t))
		req.Permutations = 0
		if r := analyze(t, req); r.Significant || !slices.Contains(trapNames(r), "blocks") || r.Results[0].HeldOut != heldOut || !strings.Contains(r.Sentence, "cannot be judged") {
			t.Errorf("blocks of %d: %s Traps: %v", size, r.Sentence, r.Traps)
		}
	}
}

// oneClass is a recording of one class, with a loudness of its own and no effect.
func oneClass(seed, class int) synthetic {
	return synthetic{seed: uint64(seed), labels: slices.Repeat([]int{class}, 8), spoil: func(_ *eeg.Recording, data samples) {
		for i := range data[seed%6] {
			data[seed%6][i] *= 2
		}
	}}
}

func TestOneRecordingAClassIsRefused(t *testing.T) {
	_, err := Analyze(t.Context(), quickly(oneClass(1, 0).file(t), oneClass(2, 1).file(t)))
	if err == nil || !strings.Contains(err.Error(), "one recording a class") {
		t.Errorf("got %v", err)
	}
}

func TestRecordingsOfOneClassAreHeldOutWhole(t *testing.T) {
	study := t.TempDir()
	for run := range 6 {
		oneClass(run, run%2).run(t, study, "01", fmt.Sprint(run+1))
	}
	if r := analyze(t, quickly(study)); r.Significant || r.Results[0].HeldOut != byRecordings || r.Results[0].Folds != 3 {
		t.Errorf("%s %+v", r.Sentence, r.Results[0])
	}
}

func TestPeopleWithOneRecordingAClassAreHeldOutWhole(t *testing.T) {
	for _, effect := range []float64{0, 2} {
		study := t.TempDir()
		for i := range 16 {
			s := oneClass(i/2+i%2*(i/2%3+1), i%2)
			s.seed, s.effect = uint64(i), effect
			s.run(t, study, fmt.Sprint(i/2), fmt.Sprint(i%2+1))
		}
		r := analyze(t, quickly(study))
		if r.Significant != (effect > 0) || r.Results[0].HeldOut != byPeople || !slices.Contains(trapNames(r), "one-recording-a-class") || r.People != nil {
			t.Errorf("effect %v: %s Traps: %v", effect, r.Sentence, r.Traps)
		}
	}
}

// pulse adds to some channels, for a second after each event of the first class, a wave that each scales.
func pulse(scales map[int]float32, wave func(random *rand.Rand, trial, i int) float64) synthetic {
	return synthetic{spoil: func(r *eeg.Recording, data samples) {
		random := rand.New(rand.NewPCG(5, 5))
		for trial, e := range r.Events {
			for i := 0; i < testRateHz && e.Code == 21; i++ {
				v := float32(wave(random, trial, i))
				for c, scale := range scales {
					data[c][e.Sample+i] += scale * v
				}
			}
		}
	}}
}

func TestOnlyANarrowRhythmFromTheScalpIsExcused(t *testing.T) {
	const scalp, eog, emg = 2, 6, 7
	rhythm := func(_ *rand.Rand, trial, i int) float64 {
		return math.Sin(2*math.Pi*27*float64(i)/testRateHz + float64(trial))
	}
	muscle := func(random *rand.Rand, _, _ int) float64 { return random.NormFloat64() }
	glance := func(_ *rand.Rand, _, i int) float64 { return float64(i / 43 % 2) }
	for name, c := range map[string]struct {
		recording synthetic
		traps     []string
	}{
		"a rhythm of the brain":     {pulse(map[int]float32{scalp: 60, eog: 20, emg: 20}, rhythm), nil},
		"a rhythm behind the ear":   {pulse(map[int]float32{scalp: 20, emg: 60}, rhythm), []string{"emg"}},
		"a muscle under the cap":    {pulse(map[int]float32{scalp: 60, emg: 20}, muscle), []string{"emg"}},
		"eyes seen best from a cap": {pulse(map[int]float32{scalp: 400, eog: 200}, glance), []string{"eog"}},
	} {
		r := analyze(t, quickly(c.recording.file(t)))
		if !r.Significant || !slices.Equal(trapNames(r), c.traps) || c.traps == nil && !strings.Contains(r.Results[0].Controls[2].Excused, "28 Hz") {
			t.Errorf("%s: %s Controls: %+v", name, r.Sentence, r.Results[0].Controls)
		}
		if owned := strings.Contains(strings.Join(r.Advice, " "), "EMG and EOG channels alone score"); c.traps == nil && !owned {
			t.Errorf("%s: the advice keeps quiet about the excused control: %q", name, r.Advice)
		}
	}
}

// So few trials could have been shuffled into this order, and are no less tied to time.
func TestTwoShortBlocksCannotBeJudged(t *testing.T) {
	req := quickly(synthetic{drift: 30, labels: []int{0, 0, 0, 0, 0, 1, 1, 1, 1, 1}}.file(t))
	if r := analyze(t, req); r.Significant || !slices.Contains(trapNames(r), "blocks") || !strings.Contains(r.Sentence, "recorded in blocks") {
		t.Errorf("%s Traps: %v", r.Sentence, r.Traps)
	}
}

func TestIncompletePeopleDoNotCostAStudyOfOneRecordingAClass(t *testing.T) {
	study := t.TempDir()
	for i := range 7 { // the last person has one recording
		oneClass(i, i%2).run(t, study, fmt.Sprint(i/2), fmt.Sprint(i%2+1))
	}
	synthetic{spoil: func(r *eeg.Recording, _ samples) { r.Events = nil }}.run(t, study, "silent", "1")
	flatten := oneClass(9, 1)
	flatten.spoil = func(_ *eeg.Recording, data samples) { clear(data[0]) }
	flatten.run(t, study, "flat", "1")
	req := quickly(study)
	req.Protocol, req.Classes = "flash", nil
	req.Decoders = []string{"tangent"}
	r := analyze(t, req)
	warnings := strings.Join(r.Warnings, "\n")
	if s := r.Results[0]; s.HeldOut != byPeople || s.Trials != 64 || !strings.Contains(warnings, "silent was left out") || !strings.Contains(warnings, "flat: bad channels") {
		t.Errorf("%s\n%s", r.Sentence, warnings)
	}
}

func TestAGroupCountsOnlyThoseWhoCanBeJudgedAndNamesTheirBlocks(t *testing.T) {
	study := t.TempDir()
	blocks := func(size int) (labels []int) {
		for i := range 48 {
			labels = append(labels, i/size%2)
		}
		return labels
	}
	synthetic{seed: 1, effect: 2}.run(t, study, "a", "1")
	synthetic{seed: 2, effect: 2, labels: blocks(6)}.run(t, study, "b", "1")
	synthetic{seed: 3, effect: 2, labels: blocks(24)}.run(t, study, "c", "1")
	req := quickly(study)
	req.NoControls = true
	if r := analyze(t, req); !strings.Contains(r.Sentence, "78 trials from 2 people") || !strings.Contains(r.Sentence, "But class is tied to time") {
		t.Error(r.Sentence)
	}
}
