package assets

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func degreesApart(a, b Position) float64 {
	return math.Acos(min(1, r3.Cos(r3.Vec(a), r3.Vec(b)))) * 180 / math.Pi
}

func montage(t *testing.T, name string) (labels []string, places []Position) {
	text, err := os.ReadFile("testdata/montages.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		var of, label string
		var p Position
		if _, err := fmt.Sscan(line, &of, &label, &p.X, &p.Y, &p.Z); err != nil {
			t.Fatal(err)
		}
		if of == name {
			labels, places = append(labels, label), append(places, p)
		}
	}
	return labels, places
}

func TestPositionsAgreeWithMNE(t *testing.T) {
	// Limits are in degrees; neighbours in the 10-10 system are about 20 apart.
	// BioSemi puts Fpz 2 degrees below the equator, MNE cuts its angles to whole
	// degrees, and standard_1005 is a real head.
	for _, c := range []struct {
		name        string
		mean, worst float64
	}{{"biosemi32", 2.5, 4}, {"biosemi64", 2.5, 4}, {"biosemi128", 0.5, 1}, {"easycap-M1", 2.5, 6}, {"standard_1005", 5, 8}} {
		labels, want := montage(t, c.name)
		if known, err := CapNamed(c.name); err == nil && !slices.Equal(known.Channels, labels) {
			t.Errorf("%s has the channels %v, want %v", c.name, known.Channels, labels)
		}
		got := Locate(labels)
		var sum, worst float64
		for i, label := range labels {
			p, ok := got[label]
			apart := degreesApart(p, want[i])
			if !ok || apart > c.worst {
				t.Errorf("%s %s: found %t, %.1f° from MNE's", c.name, label, ok, apart)
			}
			sum, worst = sum+apart, max(worst, apart)
		}
		mean := sum / float64(len(labels))
		t.Logf("%s: %d electrodes, mean %.2f°, worst %.2f°", c.name, len(labels), mean, worst)
		if !(mean <= c.mean) {
			t.Errorf("%s is %.1f° from MNE's on average", c.name, mean)
		}
	}
}

func TestEveryCapIsOnTheHead(t *testing.T) {
	for _, c := range Caps() {
		located := Locate(append([]string{"EXG1", "Status"}, c.Channels...))
		if len(located) != len(c.Channels) {
			t.Errorf("%s: %d of %d channels are located", c.Name, len(located), len(c.Channels))
		}
		for i, p := range c.Positions {
			if math.Abs(r3.Norm(r3.Vec(p))-1) > 1e-9 || located[c.Channels[i]] != p {
				t.Errorf("%s %s is at %v, and located at %v", c.Name, c.Channels[i], p, located[c.Channels[i]])
			}
		}
	}
}

func TestLabelsAsRecordersWriteThem(t *testing.T) {
	for label, name := range map[string]string{"Fc5.": "FC5", "Cz..": "Cz", "EEG FP1-REF": "Fp1", "EEG.AF3": "AF3", "T3": "T7", "C3-A2": "C3"} {
		got, ok := Electrode(label)
		if want, _ := Electrode(name); !ok || got != want {
			t.Errorf("%q is not found at %s", label, name)
		}
	}
	for _, label := range []string{"", "Status", "Fp1-F7", "EOG", "C33"} {
		if _, ok := Electrode(label); ok {
			t.Errorf("%q has a position", label)
		}
	}
}

func TestSocketLabelsFollowTheNumberOfBundles(t *testing.T) {
	sockets := func(n int) (labels []string) {
		for i := range n {
			labels = append(labels, socketLabel(i))
		}
		return labels
	}
	cz, _ := Electrode("Cz")
	for n, label := range map[int]string{32: "A32", 64: "B16", 128: "A1"} {
		if got := Locate(sockets(n))[label]; !(degreesApart(got, cz) < 0.01) {
			t.Errorf("%s of %d is at %v, want Cz", label, n, got)
		}
	}
	for _, n := range []int{16, 256} {
		if got := Locate(sockets(n)); len(got) != 0 {
			t.Errorf("%d sockets of an unknown cap were given %d positions", n, len(got))
		}
	}
}

func TestFlatKeepsDistanceFromTheVertex(t *testing.T) {
	for name, want := range map[string][2]float64{"Cz": {0, 0}, "C3": {-0.5, 0}, "T8": {1, 0}, "Fz": {0, 0.5}, "Iz": {0, -1.25}} {
		p, _ := Electrode(name)
		if x, y := p.Flat(); math.Hypot(x-want[0], y-want[1]) > 1e-9 {
			t.Errorf("%s is drawn at %g, %g, want %v", name, x, y, want)
		}
	}
}
