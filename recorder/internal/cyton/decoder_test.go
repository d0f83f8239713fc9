package cyton

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// packet has values full of bytes that look like a header or a footer.
func packet(n int) []byte {
	b := []byte{header, byte(n), 0, byte(n >> 8), byte(n)}
	return append(append(b, slices.Repeat([]byte{footer, header, 7}, 9)...), footer+byte(n%7))
}

func TestEverySampleKeepsItsPlace(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := decoder{daisy: rapid.Bool().Draw(t, "daisy")}
		lost := rapid.SliceOfN(rapid.IntRange(10, 590), 0, 12).Draw(t, "lost")
		var data []byte
		for n := range 600 {
			if !slices.Contains(lost, n) {
				data = append(data, packet(n)...)
			}
		}
		want, step, width, got := int32(0), int32(1), boardChannels+1, 0
		if d.daisy {
			want, step, width = 1, 2, 2*boardChannels+1
		}
		for piece := range slices.Chunk(data, rapid.IntRange(1, 500).Draw(t, "piece")) {
			d.data = append(d.data, piece...)
			for frames, lost := d.next(); len(frames) > 0; frames, lost = d.next() {
				want += int32(lost) * step
				for frame := range slices.Chunk(frames, width) {
					if frame[0] != want || frame[1] != -0x3f5ff9 || d.daisy && frame[boardChannels] != want+1 {
						t.Fatalf("got %v where packet %d belongs", frame, want)
					}
					want, got = want+step, got+int(step)
				}
			}
		}
		if got < 595-4*len(lost) {
			t.Fatalf("only %d packets were used", got)
		}
	})
}

func FuzzDecoder(f *testing.F) {
	f.Add(slices.Concat(packet(1), packet(2), packet(3), packet(7), packet(8)), true)
	f.Fuzz(func(t *testing.T, b []byte, daisy bool) {
		d := decoder{daisy: daisy, data: b}
		for frames, lost := d.next(); len(frames) > 0; frames, lost = d.next() {
			if lost < 0 || lost > 255 {
				t.Errorf("%d samples are lost", lost)
			}
		}
		if len(d.data) > 2*packetBytes+1 {
			t.Errorf("%d bytes are left", len(d.data))
		}
	})
}
