package recorder

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"sync/atomic"
	"testing"
	"time"

	"github.com/creack/pty"
)

// cytonBoard acts a board behind a pseudo-terminal. Its channel c holds 1000 times the
// sample, less c. Its packets come in bursts; the radio loses some, and cuts some short.
func cytonBoard(t *testing.T, greeting string, daisy bool) (port string) {
	board, dongle, err := pty.Open()
	check(t, err)
	t.Cleanup(func() { board.Close(); dongle.Close() })
	var streaming atomic.Bool
	go func() {
		for command := make([]byte, 1); ; {
			if _, err := board.Read(command); err != nil {
				return
			}
			if streaming.Store(command[0] == 'b'); command[0] == 'v' {
				_, _ = io.WriteString(board, greeting)
			}
		}
	}()
	go func() {
		var burst []byte
		for n := 0; t.Context().Err() == nil; time.Sleep(40 * time.Millisecond) {
			for end := n + 10; streaming.Load() && n < end; n++ {
				sample, channel := n, 0
				if daisy {
					sample, channel = (n-1)/2, 8*(1-n%2)
				}
				packet := []byte{0xa0, byte(n)}
				for c := range 8 {
					v := 1000*sample - channel - c
					packet = append(packet, byte(v>>16), byte(v>>8), byte(v))
				}
				packet = append(packet, 0xa0, 0xc0, 0, 0, 0, 0, 0xc0)
				if n%150 == 77 {
					packet = packet[:n/150%2*20]
				}
				burst = append(burst, packet...)
			}
			cut := max(0, len(burst)-rand.IntN(20))
			_, _ = board.Write(burst[:cut])
			burst = burst[cut:]
		}
	}()
	return dongle.Name()
}

func TestCytonKeepsItsPlaceThroughLostPackets(t *testing.T) {
	for _, c := range []struct {
		line     string
		channels int
		rateHz   float64
	}{{"", 8, 250}, {"On Daisy ADS1299 Device ID: 0x3E\n", 16, 125}} {
		t.Run(fmt.Sprint(c.channels), func(t *testing.T) {
			t.Parallel()
			port := cytonBoard(t, "OpenBCI V3 8-16 channel\n"+c.line+"Firmware: v3.1.2\n$$$", c.channels == 16)
			a := mustConnect(t, "cyton:"+port, Options{})
			f, _ := mustRecord(t, a)
			flow(t, a, 2*time.Second)
			gaps := mustFinish(t, a).Gaps
			r, data := readAll(t, f.bdf)
			if r.RateHz != c.rateHz || len(data) != c.channels+1 || len(gaps) < 3 || gaps[0].Length != 1 {
				t.Fatalf("got %d channels at %v Hz with the gaps %v", len(data), r.RateHz, gaps)
			}
			const step = 4.5e6 / 24 / (1<<23 - 1)
			for channel, values := range data[:c.channels] {
				for i, v := range values {
					if want := float64(1000*i - channel); !inGap(gaps, i) && math.Abs(float64(v)/step-want) > 0.4 {
						t.Fatalf("channel %d at %d is %v steps, want %v", channel, i, float64(v)/step, want)
					}
				}
			}
		})
	}
}

func TestACytonThatIsOffIsNamed(t *testing.T) {
	t.Parallel()
	_, err := Connect(t.Context(), "cyton:"+cytonBoard(t, "Failure: Communications timeout - Device failed to poll Host$$$", false), Options{})
	wantError(t, err, "switch the board to PC")
	_, err = Connect(t.Context(), "cyton:"+t.TempDir()+"/absent", Options{})
	wantError(t, err, "plug in the dongle")
}
