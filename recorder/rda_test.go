package recorder

import (
	"encoding/binary"
	"fmt"
	"math"
	"testing"
	"time"

	"paradigm/eeg"
)

func rdaMessage(kind uint32, body []byte) []byte {
	b := []byte("\x8e\x45\x58\x43\x96\xc9\x86\x4c\xaf\x4a\x98\xbb\xf6\xc9\x14\x50")
	return append(pack(b, uint32(24+len(body)), kind), body...)
}

func pack(b []byte, values ...any) []byte {
	for _, v := range values {
		b, _ = binary.Append(b, binary.LittleEndian, v)
	}
	return b
}

// rdaServer sends two channels in steps of 0.5 µV, and loses every 25th block.
func rdaServer(floats bool) *standIn {
	s := &standIn{channels: 2, rateHz: 500, packet: 10, maxDelay: 20 * time.Millisecond}
	s.greeting = append(rdaMessage(10000, nil), rdaMessage(1, pack(nil, uint32(2), 2000.0, 0.5, 0.5, []byte("Cz\x00VEOG\x00")))...)
	s.encode = func(b []byte, from, to int) []byte {
		if from/10%25 == 24 {
			return b
		}
		kind, samples, markers, count := uint32(2), []byte{}, []byte{}, uint32(0)
		for i := from; i < to; i++ {
			if floats {
				kind, samples = 4, pack(samples, float32(i), float32(-i))
			} else {
				samples = pack(samples, int16(i), int16(-i))
			}
			// The last sample of a block, so that the pulse runs into the next.
			if i%50 == 9 {
				for _, text := range []string{"Comment\x00S 99\x00", fmt.Sprintf("Stimulus\x00S%3d\x00", 1+i/50)} {
					markers, count = pack(markers, uint32(16+len(text)), uint32(i-from), uint32(1), int32(-1), []byte(text)), count+1
				}
			}
		}
		return rdaMessage(kind, pack(nil, uint32(from/10), uint32(to-from), count, samples, markers))
	}
	return s
}

func TestRDAKeepsItsPlaceThroughLostBlocks(t *testing.T) {
	for _, floats := range []bool{true, false} {
		t.Run(fmt.Sprint("floats=", floats), func(t *testing.T) {
			t.Parallel()
			s := rdaServer(floats).serve(t)
			a := mustConnect(t, "rda://"+s.address, Options{})
			f, _ := mustRecord(t, a)
			await(t, a, Lost)
			flow(t, a, time.Second)
			gaps := mustFinish(t, a).Gaps
			s.drop()
			await(t, a, Resumed)

			r, data := readAll(t, f.bdf)
			if l := a.Layout(); r.RateHz != 500 || l.Channels[1] != (eeg.Channel{Name: "VEOG", Type: eeg.EOG, Unit: "µV"}) || len(r.Events) < 8 || gaps[0].Length != 10 {
				t.Fatalf("got %+v with the events %v and the gaps %v", l, r.Events, gaps)
			}
			first := int(math.Round(2 * float64(data[0][0])))
			for i := range r.Samples {
				if want := float64(first+i) / 2; !inGap(gaps, i) && math.Abs(float64(data[0][i])-want)+math.Abs(float64(data[1][i])+want) > 0.07 {
					t.Fatalf("sample %d is %v and %v, want ±%v", i, data[0][i], data[1][i], want)
				}
			}
			for _, e := range r.Events {
				if at := first + e.Sample; at%50 != 9 || e.Code != 1+at/50 {
					t.Errorf("%+v lies at %d of the stream", e, at)
				}
			}
		})
	}
}

func TestAnotherServerIsNoRDA(t *testing.T) {
	s := (&standIn{channels: 8, rateHz: 256}).serve(t)
	_, err := Connect(t.Context(), "rda://"+s.address, Options{})
	wantError(t, err, "not an RDA server")
}
