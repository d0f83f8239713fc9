package session

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"paradigm/eeg"
	"paradigm/recorder"
)

func TestTracesAreTheSameHoweverBlocksFall(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const samples, factor, trigger = 64, 4, 37
		thin := newThinner(1, 1000, 1000/factor)
		for first := 0; first < samples; {
			block := recorder.Block{First: first, Data: [][]float32{nil}}
			for end := rapid.IntRange(first+1, samples).Draw(t, "end"); first < end; first++ {
				block.Data[0] = append(block.Data[0], float32(first))
				if first == trigger {
					block.Triggers = []eeg.Event{{Sample: trigger, Code: 21}}
				}
			}
			thin.add(block)
		}
		var want []float32
		for i := range samples / factor {
			want = append(want, float32(i*factor)+1.5)
		}
		if got := thin.take(); !slices.Equal(got.Data[0], want) || got.Triggers[0].Sample != trigger/factor || got.RateHz != 250 {
			t.Fatalf("traces %+v", got)
		}
	})
}
