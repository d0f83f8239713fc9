package speller

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	testSegment = 500 * time.Millisecond
	pangram     = "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG 42"
)

// play feeds a text's evidence: Gaussian, calibrated, and right in the given share of segments.
func play(t *testing.T, tr *transcript, text string, right float64, seed uint64) (words []string) {
	t.Helper()
	holds, length, err := Perform(text, Options{}.Timing(), seed)
	if err != nil {
		t.Fatal(err)
	}
	random, half := rand.New(rand.NewPCG(seed, 1)), math.Sqrt2*math.Erfinv(2*right-1)
	for at := testSegment / 2; at < length; at += testSegment {
		for holds[0].To <= at {
			holds = holds[1:]
		}
		mean := -half
		if holds[0].Signal {
			mean = half
		}
		if tr.step(2 * half * (mean + random.NormFloat64())); tr.steps%10 == 0 {
			words = append(words, tr.state(false).Words...)
		}
	}
	return append(words, tr.state(false).Words...)
}

func start(target string) *transcript { return newTranscript(Options{Target: target}, testSegment) }

func TestBothDecodersReadCleanEvidence(t *testing.T) {
	tr := start(pangram)
	words := play(t, tr, strings.ToLower(pangram), 0.999999, 1)
	s := tr.state(false)
	if s.Text != pangram+" " || s.PlainText != s.Text || !slices.Equal(words, strings.Fields(pangram)) || s.Rates.ErrorRate != 0 {
		t.Errorf("spoke %q, and ended with %+v", words, s)
	}
}

func TestWeighingSurvivesWrongSegments(t *testing.T) {
	text := strings.Repeat(pangram+" ", 4) + "DONE"
	tr := start(text)
	words := play(t, tr, text, 0.88, 2)
	tr.finish()
	s := tr.state(true)
	t.Logf("weighed %+v, plain %+v", s.Rates, s.PlainRates)
	if s.Rates.ErrorRate > 0.05 || s.PlainRates.ErrorRate < 0.5 {
		t.Errorf("weighed: %s\nplain: %s", s.Text, s.PlainText)
	}
	if words = append(words, s.Words...); !slices.Equal(words, strings.Fields(s.Text)) {
		t.Errorf("spoke %q, but wrote %q", words, s.Text)
	}
}

func TestFollowsEvidenceThatLeans(t *testing.T) {
	var all, signal tally
	for i := range 2000 {
		held := i%20 < 8
		evidence := map[bool]float64{true: 4, false: -1}[held]
		all, signal = all.next(evidence, true), signal.next(evidence, held)
	}
	if got := bias(all, signal); math.Abs(got-1.5) > 0.1 {
		t.Errorf("the bias is %v, want 1.5", got)
	}
	for range 10 * remembered {
		all, signal = all.next(-1, true), signal.next(-1, false)
	}
	if got := bias(all, signal); got != 0 {
		t.Errorf("after a long rest the bias is %v", got)
	}
}

func TestLanguageSettlesDoubtsButForbidsNothing(t *testing.T) {
	for _, l := range []language{english(), nil} {
		sum := math.Exp(l.logPrior(endingOf("A TH"), " "))
		for _, sign := range Chart() {
			sum += math.Exp(l.logPrior(endingOf("A TH"), sign.Text))
		}
		if math.Abs(sum-1) > 2*deletes {
			t.Errorf("the priors sum to %v", sum)
		}
	}
	if e := endingOf("A TH"); english().logPrior(e, "E") < english().logPrior(e, "Q")+3 {
		t.Error("THQ is about as likely as THE")
	}
	const foreign = "SZCZECIN 1907 QXJ"
	tr := start("")
	if words := play(t, tr, foreign, 0.99, 7); strings.Join(words, " ") != foreign {
		t.Errorf("spoke %q", words)
	}
}

func TestALongRestWritesNothing(t *testing.T) {
	tr, random := start(""), rand.New(rand.NewPCG(3, 3))
	for range 10 * time.Minute / testSegment {
		tr.step(2.35 * (random.NormFloat64() - 1.175)) // 88% right
	}
	if s := tr.state(false); s.Text != "" || len(s.Evidence) != shownEvidence {
		t.Errorf("%+v", s)
	}
}

func TestDeleting(t *testing.T) {
	tr := start("")
	play(t, tr, "NO WAX⌫Y", 0.9999, 4)
	expect := func(text, symbols string) {
		t.Helper()
		if s := tr.state(false); s.Text != text || s.Symbols != symbols {
			t.Fatalf("text %q and symbols %q, want %q and %q", s.Text, s.Symbols, text, symbols)
		}
	}
	expect("NO WAY ", "")
	tr.erase()
	expect("NO WA", "")
	for _, evidence := range slices.Concat(slices.Repeat([]float64{9}, 13), []float64{-9, -9, -9}) {
		tr.step(evidence)
	}
	expect("NO WA", "-")
	tr.erase()
	expect("NO WA", "")
	if words := play(t, tr, "R", 0.9999, 5); !slices.Equal(words, []string{"WAR"}) {
		t.Errorf("spoke %q", words)
	}
	for range 9 {
		tr.erase()
	}
	expect("", "")
}

func TestAnyEvidenceLeavesAPath(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for _, dot := range []time.Duration{shortestDot, 1300 * time.Millisecond, defaultDot} {
		tr := newTranscript(Options{Dot: dot}, testSegment)
		for range 40 {
			evidence := []float64{math.Inf(1), math.Inf(-1), 0, 1, -1}[random.IntN(5)]
			for range random.IntN(60) {
				tr.step(evidence)
				if best := tr.weigher.best(); !strings.HasPrefix(best.keys, tr.weigher.settled) || best.score != 0 {
					t.Fatalf("with dots of %v, the best path %q is lost or leaves %q", dot, best.keys, tr.weigher.settled)
				}
			}
		}
	}
}

func TestRates(t *testing.T) {
	for _, c := range []struct {
		keys, target string
		finished     bool
		want         Rates
	}{
		{"KITTEN ", "SITTING", true, Rates{3, 3.0 / 7, 6.0256}},
		{"SIT", "SITTING", false, Rates{1.5, 0, 1.5 * 5.2095}},
		{"SIX", "SITTING", false, Rates{1.5, 1.0 / 3, 3.8518}},
		{"", "SITTING", true, Rates{0, 1, 0}},
		{"SIX⌫T", "", false, Rates{1.5, 0.25, 4.6585}},
	} {
		got := rate(c.keys, c.target, c.finished, 2*time.Minute)
		if got.CharactersPerMinute != c.want.CharactersPerMinute || got.ErrorRate != c.want.ErrorRate || math.Abs(got.BitsPerMinute-c.want.BitsPerMinute) > 2e-3 {
			t.Errorf("%q for %q: %+v, want %+v", c.keys, c.target, got, c.want)
		}
	}
}

func TestPerformRefusesWhatHasNoSign(t *testing.T) {
	for text, want := range map[string]string{"café": `'É'`, " \n": "no text"} {
		if _, _, err := Perform(text, Options{}.Timing(), 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", text, err)
		}
	}
}
