package actiview

import (
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"paradigm/eeg/formats"
)

// signals are what amplifiers, and people who test with a script, put on a channel.
var signals = map[string]func(rng *rand.Rand, sample, channel int) int32{
	"eeg":    func(rng *rand.Rand, _, c int) int32 { return int32(uint32(c+1)*2654435761)>>10 + rng.Int32N(300) },
	"random": func(rng *rand.Rand, _, _ int) int32 { return rng.Int32N(1<<24) - 1<<23 },
	"ramp":   func(_ *rand.Rand, i, c int) int32 { return int32(1000*i+c) % (1 << 23) },
	"sine":   func(_ *rand.Rand, i, c int) int32 { return int32(1000 * math.Sin(float64(i*(c+1))*math.Pi/8)) },
	"zero":   func(*rand.Rand, int, int) int32 { return 0 },
	"sparse": func(rng *rand.Rand, _, c int) int32 { return rng.Int32N(300) * int32(max(0, 1-c)) },
}

func makeValues(rng *rand.Rand, signal string, channels int, status func(sample int) int32) []int32 {
	var values []int32
	for i := 0; len(values) < maxJudgedValues; i++ {
		for c := range channels {
			values = append(values, signals[signal](rng, i, c))
		}
		if status != nil {
			values = append(values, status(i))
		}
	}
	return values[:maxJudgedValues]
}

func TestACorrectStreamIsNeverRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, signal := range slices.Sorted(maps.Keys(signals)) {
		for _, channels := range []int{1, 2, 8, 17, 68, 280} {
			for _, upper := range []int32{0, 0x18ff00, -1 << 16, 1} {
				every := 20 + rng.IntN(200)
				values := makeValues(rng, signal, channels, func(i int) int32 {
					code := int32(i / every % 200 * max(0, 1-i%every/4))
					if upper == 1 { // upper bits that never rest
						return code | rng.Int32N(128)<<16
					}
					return code | upper
				})
				s := &stream{layout: layout{channels, 2048, true}}
				if err := s.checkWidth(values); err != nil || len(s.warnings) > 0 {
					t.Errorf("%d channels of %s with Status %x: %v %q", channels, signal, upper, err, s.warnings)
				}
			}
		}
	}
}

func wantNamed(t *testing.T, values []int32, stated layout, want string) {
	t.Helper()
	s := &stream{layout: stated}
	if err := s.checkWidth(values); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("taken for %+v: got %v, want %q", stated, err, want)
	}
}

func TestAWrongCountIsNamed(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, signal := range []string{"eeg", "random"} {
		for _, c := range [][2]int{{72, 64}, {64, 72}, {68, 69}, {68, 67}, {17, 8}, {280, 32}, {1, 2}} {
			values := makeValues(rng, signal, c[0], func(int) int32 { return 0x18ff00 })
			wantNamed(t, values, layout{c[1], 2048, true}, fmt.Sprintf("set channels=%d,", c[0]))
		}
	}
	values := makeValues(rng, "eeg", 64, nil)
	wantNamed(t, values, layout{64, 2048, true}, "64 channels and no Status")
	wantNamed(t, values, layout{72, 2048, false}, "set channels=64,")
	if err := (&stream{layout: layout{64, 2048, false}}).checkWidth(values); err != nil {
		t.Error(err)
	}
}

func TestRealBioSemiSamples(t *testing.T) {
	dir := os.Getenv("PARADIGM_TESTDATA")
	if dir == "" {
		t.Skip("PARADIGM_TESTDATA is not set")
	}
	paths, _ := filepath.Glob(filepath.Join(dir, "formats", "bdf", "[MN]*.bdf"))
	for _, path := range append(paths, filepath.Join(dir, "formats", "bdf", "test.bdf")) {
		r, err := formats.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		defer r.Close()
		data, channels := make([][]float32, len(r.Channels)), len(r.Channels)-1
		for c := range data {
			data[c] = make([]float32, min(r.Samples, maxJudgedValues/len(data)))
		}
		if err := r.ReadSamples(data, 0); err != nil {
			t.Fatal(err)
		}
		var values []int32
		for i := range data[0] {
			for c := range channels {
				values = append(values, int32(32*data[c][i]))
			}
			values = append(values, int32(data[channels][i]))
		}
		if err := (&stream{layout: layout{channels, 2048, true}}).checkWidth(values); err != nil {
			t.Errorf("%s: %v", path, err)
		}
		for _, stated := range []int{channels + 3, channels + 1, channels + 7} {
			wantNamed(t, values, layout{stated, 2048, true}, fmt.Sprintf("set channels=%d,", channels))
		}
	}
}

// pieces is a connection that gives its bytes in reads of these sizes.
type pieces struct {
	net.Conn
	data  []byte
	sizes []int
}

func (p *pieces) Read(b []byte) (int, error) {
	if len(p.data) == 0 {
		return 0, io.EOF
	}
	n := copy(b[:p.sizes[len(p.data)%len(p.sizes)]], p.data)
	p.data = p.data[n:]
	return n, nil
}

func readWhole(data []byte, channels int, sizes []int) (values []int32) {
	s := &stream{layout: layout{channels, 2048, true}, conn: &pieces{data: data, sizes: sizes}}
	for {
		chunk, err := s.Read()
		if err != nil {
			return values
		}
		values = append(values, chunk.Frames...)
	}
}

func TestReadsMayEndAnywhere(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		channels := rapid.IntRange(1, 5).Draw(t, "channels")
		values := rapid.SliceOf(rapid.Int32Range(-1<<23, 1<<23-1)).Draw(t, "values")
		var data []byte
		for _, v := range values {
			data = append(data, byte(v), byte(v>>8), byte(v>>16))
		}
		got := readWhole(data, channels, rapid.SliceOfN(rapid.IntRange(1, 40), 1, 5).Draw(t, "sizes"))
		if want := values[:len(values)-len(values)%(channels+1)]; !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func FuzzStream(f *testing.F) {
	f.Add([]byte(strings.Repeat("abcdef\x00\xff\x98", 30)), uint8(1))
	f.Fuzz(func(t *testing.T, data []byte, channels uint8) {
		s := &stream{layout: layout{int(channels) + 1, 2048, true}}
		values := readWhole(data, s.channels, []int{7})
		if len(values) != len(data)/3/s.width()*s.width() {
			t.Errorf("%d bytes gave %d values", len(data), len(values))
		}
		_ = s.checkWidth(values)
		_ = s.checkPace(values, float64(len(data)))
	})
}
