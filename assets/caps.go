package assets

import (
	"cmp"
	"fmt"
	"strings"
)

// Cap is a layout of electrodes, in the order in which its amplifier sends them.
type Cap struct {
	// Name is what protocols and rigs call the cap, Title what people do.
	Name, Title string
	Channels    []string
	// Positions has one entry a channel.
	Positions []Position
}

// Caps lists the known layouts.
func Caps() []Cap {
	return []Cap{
		namedCap("biosemi32", "BioSemi 32", `Fp1 AF3 F7 F3 FC1 FC5 T7 C3 CP1 CP5 P7 P3 Pz PO3 O1 Oz
			O2 PO4 P4 P8 CP6 CP2 C4 T8 FC6 FC2 F4 F8 AF4 Fp2 Fz Cz`),
		namedCap("biosemi64", "BioSemi 64", `Fp1 AF7 AF3 F1 F3 F5 F7 FT7 FC5 FC3 FC1 C1 C3 C5 T7 TP7
			CP5 CP3 CP1 P1 P3 P5 P7 P9 PO7 PO3 O1 Iz Oz POz Pz CPz
			Fpz Fp2 AF8 AF4 AFz Fz F2 F4 F6 F8 FT8 FC6 FC4 FC2 FCz Cz
			C2 C4 C6 T8 TP8 CP6 CP4 CP2 P2 P4 P6 P8 P10 PO8 PO4 O2`),
		biosemi128(),
		namedCap("10-20", "10-20 system (19)", "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"),
		namedCap("emotiv", "Emotiv EPOC (14)", "AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4"),
		namedCap("muse", "Muse (4)", "TP9 AF7 AF8 TP10"),
	}
}

// CapNamed finds a cap by its Name, ignoring case.
func CapNamed(name string) (Cap, error) {
	var known []string
	for _, c := range Caps() {
		if strings.EqualFold(c.Name, name) {
			return c, nil
		}
		known = append(known, c.Name)
	}
	return Cap{}, fmt.Errorf("there is no cap %q; choose one of %s", name, strings.Join(known, ", "))
}

// Locate gives the positions of a recording's channels, by label; those with no
// known place are left out. It reads the labels together, because C3 and A1 mean
// other places among BioSemi's socket labels (A1 to D32) than in the 10-20 system.
func Locate(labels []string) map[string]Position {
	find := Electrode
	if sockets := socketPositions(labels); sockets != nil {
		find = func(label string) (Position, bool) {
			p, ok := sockets[bare(label)]
			return p, ok
		}
	}
	found := map[string]Position{}
	for _, label := range labels {
		if p, ok := find(label); ok {
			found[label] = p
		}
	}
	return found
}

// socketPositions maps BioSemi's socket labels to the cap that has as many
// bundles of 32. It is nil for other labels, and empty for a cap not known here.
func socketPositions(labels []string) map[string]Position {
	var bundles [8]int
	for _, label := range labels {
		var letter rune
		var number int
		name := bare(label)
		if n, _ := fmt.Sscanf(name, "%c%d", &letter, &number); n == 2 && letter >= 'a' && letter <= 'h' && number > 10 && number <= 32 {
			bundles[letter-'a']++
		}
	}
	size := 0
	for i, count := range bundles {
		if count >= 3 {
			size = 32 * (i + 1)
		}
	}
	if size == 0 {
		return nil
	}
	sockets := map[string]Position{}
	if c, err := CapNamed(fmt.Sprint("biosemi", size)); err == nil && len(labels) > size-16 {
		for i, p := range c.Positions {
			sockets[strings.ToLower(socketLabel(i))] = p
		}
	}
	return sockets
}

func socketLabel(index int) string { return fmt.Sprintf("%c%d", 'A'+index/32, index%32+1) }

func namedCap(name, title, channels string) Cap {
	c := Cap{Name: name, Title: title, Channels: strings.Fields(channels)}
	for _, channel := range c.Channels {
		p, _ := Electrode(channel)
		c.Positions = append(c.Positions, p)
	}
	return c
}

// biosemi128 follows the cap's leads. Its holders lie on rings 11.5° apart, and
// the labels run along spokes: each entry is an azimuth, a first and a last ring.
func biosemi128() Cap {
	spokes := []struct {
		azimuth     float64
		first, last int
	}{
		{180, 0, 3}, {-157.5, 4, 4}, {-135, 4, 5}, {-144, 6, 10}, {-162, 10, 6}, {-157.5, 5, 5},
		{180, 4, 10}, {162, 10, 6}, {157.5, 5, 4},

		{108, 1, 1}, {135, 2, 2}, {135, 4, 5}, {144, 6, 10}, {126, 9, 6}, {108, 8, 6}, {112.5, 5, 4},
		{120, 3, 3}, {90, 2, 8}, {72, 8, 6}, {67.5, 5, 4}, {60, 3, 3},

		{36, 1, 1}, {45, 2, 2}, {45, 4, 5}, {54, 6, 8}, {36, 8, 6}, {30, 3, 3}, {22.5, 4, 5},
		{18, 6, 8}, {0, 8, 2}, {-30, 3, 3}, {-22.5, 4, 5}, {-18, 6, 8}, {-36, 8, 6},

		{-36, 1, 1}, {-45, 2, 2}, {-45, 4, 5}, {-54, 6, 8}, {-72, 8, 6}, {-67.5, 5, 4}, {-60, 3, 3},
		{-90, 2, 2}, {-108, 1, 1}, {-135, 2, 2}, {-120, 3, 3}, {-90, 3, 8}, {-108, 8, 6}, {-112.5, 5, 4}, {-126, 6, 9},
	}
	c := Cap{Name: "biosemi128", Title: "BioSemi 128"}
	for _, s := range spokes {
		for ring := s.first; ; ring += cmp.Compare(s.last, s.first) {
			c.Channels = append(c.Channels, socketLabel(len(c.Channels)))
			c.Positions = append(c.Positions, polar(11.5*float64(ring), s.azimuth))
			if ring == s.last {
				break
			}
		}
	}
	return c
}
