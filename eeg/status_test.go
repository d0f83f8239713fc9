package eeg

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// levels expands pairs of a word and how many samples it lasts.
func levels(pairs ...int) (words []int32) {
	for i := 0; i < len(pairs); i += 2 {
		words = append(words, slices.Repeat([]int32{int32(pairs[i])}, pairs[i+1])...)
	}
	return words
}

func TestStatusEvents(t *testing.T) {
	for name, c := range map[string]struct {
		words []int32
		want  []int // pairs of sample and code
	}{
		"pulses":                  {levels(0, 300, 5, 16, 0, 10, 5, 1, 0, 9), []int{300, 5, 326, 5}},
		"upper byte pulled up":    {levels(0xFF00, 300, 65482, 16, 0xFF00, 9), []int{300, 202}},
		"port resting at 255":     {levels(255, 300, 12, 16, 255, 50, 254, 16, 255, 9), []int{300, 12, 366, 254}},
		"port opened, then shut":  {levels(255, 300, 0, 900, 3, 16, 0, 50, 255, 99), []int{1200, 3}},
		"four lines wired":        {levels(0xF0, 300, 0xF3, 16, 0xF0, 9), []int{300, 3}},
		"settling both ways":      {levels(0, 300, 2, 1, 10, 1, 202, 14, 64, 1, 0, 9), []int{300, 202}},
		"no zero between":         {levels(0, 300, 1, 16, 3, 1, 2, 16, 0, 9), []int{300, 1, 316, 2}},
		"codes held":              {levels(0, 300, 1, 2000, 3, 300, 1, 2000), []int{300, 1, 2300, 3, 2600, 1}},
		"amplifier's bits":        {levels(0x980000, 300, 0x990000, 20, 0xD80007, 16, 0x980000, 9), []int{320, 7}},
		"button held over a code": {levels(0xFC00, 300, 0xFD00, 20, 0xFD07, 16, 0xFD00, 20, 0xFC00, 9), []int{300, 256, 320, 7}},
		"16-bit codes":            {levels(0, 300, 1001, 16, 1002, 16, 0, 9), []int{300, 1001, 316, 1002}},
		"starts in a pulse":       {levels(200, 16, 0, 300), []int{0, 200}},
		"starts on an old code":   {levels(9, 300, 0, 900), nil},
		"ends in a pulse":         {levels(0, 300, 204, 1), []int{300, 204}},
		"zeros as padding":        {levels(0xFF00, 300, 0, 50, 0xFF00, 50, 0xFF01, 16), []int{400, 1}},
	} {
		var got []int
		for _, e := range StatusEvents(c.words, 2048) {
			got = append(got, e.Sample, e.Code)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestStreamGivesEveryCodeHoweverItIsSplit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		high := rapid.SampledFrom([]int{0, 0xFF00, 0x98FC00}).Draw(t, "upper bits")
		words, previous := levels(high, 5), 0
		var want, got []Event
		for _, code := range rapid.SliceOf(rapid.IntRange(1, 255)).Draw(t, "codes") {
			if code == previous || rapid.Bool().Draw(t, "returns to zero") {
				words, previous = append(words, levels(high, 4)...), 0
			}
			want = append(want, Event{Sample: len(words), Code: code})
			if half := previous ^ (previous^code)&rapid.IntRange(0, 255).Draw(t, "early bits"); half != previous {
				words = append(words, int32(high|half))
			}
			words, previous = append(words, levels(high|code, 4)...), code
		}
		d := NewStatusDecoder(2048)
		for block := range slices.Chunk(words, rapid.IntRange(1, 20).Draw(t, "block")) {
			got = d.Decode(got, block)
		}
		if got = d.Flush(got); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
