package protocol

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// The reference outputs of SplitMix64 for the seed 1234567.
func TestRandomIsSplitMix64(t *testing.T) {
	r := random{new(uint64(1234567))}
	for _, want := range []uint64{6457827717110365317, 3203168211198807973, 9817491932198370423} {
		if got := r.next(); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}

// Studies store a seed and not a plan, so this sequence must never change.
func TestASeedKeepsItsPlan(t *testing.T) {
	var got []string
	for _, trial := range plan(t, load(t, "rhythm"), PlanOptions{Seed: 42, Trials: 1}).Trials {
		got = append(got, fmt.Sprint(trial.Class, " ", trial.Length))
	}
	if want := "ba-1 12.79s, ba-3 12.688s, ba-2 12.573s, ku-1 12.173s, ku-3 12.661s, ku-2 12.219s"; strings.Join(got, ", ") != want {
		t.Errorf("got %s, want %s", strings.Join(got, ", "), want)
	}
}

func TestEveryOrderIsEquallyLikely(t *testing.T) {
	const seeds, orders = 24000, 24
	counts := map[string]float64{}
	for seed := range uint64(seeds) {
		counts[fmt.Sprint(newRandom(seed, 2).permutation(4))]++
	}
	chiSquare := 0.0
	for _, n := range counts {
		chiSquare += (n - seeds/orders) * (n - seeds/orders) / (seeds / orders)
	}
	if len(counts) != orders || chiSquare > 49.7 { // 0.1% with 23 degrees of freedom
		t.Errorf("%d orders came up, with a chi-square of %.1f", len(counts), chiSquare)
	}
}

// checkPlan tests what every plan promises.
func checkPlan(t interface{ Fatalf(string, ...any) }, p *Protocol, got *Plan, each, practice int) {
	if len(got.Trials) != practice+each*len(p.Classes) {
		t.Fatalf("%d trials for %d of each and %d practice", len(got.Trials), each, practice)
	}
	counts := map[string]int{}
	balanced := func() {
		for _, class := range p.Classes {
			if counts[class.Name] != counts[p.Classes[0].Name] {
				t.Fatalf("a block is unbalanced: %v", counts)
			}
		}
	}
	for i, trial := range got.Trials {
		done := i - practice
		wantBreak := i > 0 && (done == 0 || done > 0 && p.Block > 0 && p.Block < each && done%(p.Block*len(p.Classes)) == 0)
		if trial.Practice != (done < 0) || trial.BreakBefore != wantBreak {
			t.Fatalf("trial %d: practice %t, break %t", i, trial.Practice, trial.BreakBefore)
		}
		if trial.BreakBefore {
			balanced()
		}
		if !trial.Practice {
			counts[trial.Class]++
		}
		if first := trial.Cues[0]; first.At != 0 || first.Show == nil {
			t.Fatalf("trial %d does not begin by setting the screen", i)
		}
		for j, cue := range trial.Cues {
			if (cue.Show == nil) == (cue.Play == nil) || cue.At >= trial.Length || cue.At < trial.Cues[max(j-1, 0)].At ||
				cue.Play != nil && cue.At+cue.Play.Length() > trial.Length || cue.Code < 0 || cue.Code > maxCode {
				t.Fatalf("trial %d of %v has the cue %+v", i, trial.Length, cue)
			}
		}
	}
	balanced()
}

func TestPlansAreBalancedAndRepeatable(t *testing.T) {
	builtins := []*Protocol{load(t, "flash"), load(t, "rhythm"), load(t, "mental-tasks")}
	rapid.Check(t, func(t *rapid.T) {
		p := rapid.SampledFrom(builtins).Draw(t, "protocol").Clone()
		p.Trials, p.Block, p.Practice = rapid.IntRange(1, 20).Draw(t, "trials"), rapid.IntRange(0, 25).Draw(t, "block"), rapid.IntRange(0, 9).Draw(t, "practice")
		seed := rapid.Uint64().Draw(t, "seed")
		whole, err := p.Plan(PlanOptions{Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		checkPlan(t, p, whole, p.Trials, p.Practice)
		if again, _ := p.Plan(PlanOptions{Seed: seed}); !reflect.DeepEqual(whole, again) {
			t.Fatal("the same seed gave another plan")
		}
		bare, _ := p.Plan(PlanOptions{Seed: seed, Trials: p.Trials})
		checkPlan(t, p, bare, p.Trials, 0)
		for i, trial := range bare.Trials {
			if other := whole.Trials[p.Practice+i]; trial.Class != other.Class {
				t.Fatalf("the practice changed trial %d", i)
			}
		}
	})
}

func TestHugePlansAreRefused(t *testing.T) {
	for _, trials := range []int{-1, 50_001, math.MaxInt} {
		if _, err := load(t, "flash").Plan(PlanOptions{Trials: trials}); err == nil || !strings.Contains(err.Error(), "between 1 and 50000") {
			t.Errorf("%d trials gave %v", trials, err)
		}
	}
}
