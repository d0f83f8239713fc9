// Command speller measures the speller on simulated EEG:
//
//	go run ./bench/speller
//
// For each simulated person it finds the strength of effect at which a model, trained on
// a mental-tasks session, gets the asked share of single segments right. That person
// then spells 200 characters in a new session, of which the search has seen nothing.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"strconv"
	"time"

	"paradigm/analysis/speller"
)

const (
	// harvard is the start of the Harvard sentences (IEEE, 1969), which owe nothing to the
	// speller's list of words. everyday is ours, and nearly all its words are on that list.
	harvard = "The birch canoe slid on the smooth planks Glue the sheet to the dark blue background Its easy to tell the depth of a well " +
		"These days a chicken leg is a rare dish Rice is often served in round bowls The"
	everyday = "I would like some water and then please open the window because the room is very warm " +
		"my back hurts a little so move the pillow up and ask my daughter to come at 4 with the quiz book and my jacket too"
	// practice is what the search for the strength uses.
	practice = "pack my box with five dozen liquor jugs and a few more"
)

func main() {
	people := flag.Int("people", 8, "simulated people")
	right := flag.Float64("segments", 0.88, "share of single segments that are to be right")
	dot := flag.Duration("dot", 0, "length of a dot (default: the speller's)")
	flag.Parse()
	if err := measure(context.Background(), *people, *right, *dot); err != nil {
		log.Fatal(err)
	}
}

// figures are a row of the table: the share of segments right, and the rates with and
// without weighing the evidence.
type figures struct {
	right          float64
	weighed, plain speller.Rates
}

func (f *figures) add(other figures, weight float64) {
	add := func(sum *speller.Rates, r speller.Rates) {
		sum.ErrorRate += weight * r.ErrorRate
		sum.CharactersPerMinute += weight * r.CharactersPerMinute
		sum.BitsPerMinute += weight * r.BitsPerMinute
	}
	f.right += weight * other.right
	add(&f.weighed, other.weighed)
	add(&f.plain, other.plain)
}

func (f *figures) print(who, text string) {
	fmt.Printf("%-8s%-24s%8.1f%%%8.1f%%%8.1f%%%11.2f%10.1f%8.1f\n", who, text, 100*f.right, 100*f.weighed.ErrorRate, 100*f.plain.ErrorRate,
		f.weighed.CharactersPerMinute, f.weighed.BitsPerMinute, f.plain.BitsPerMinute)
}

func measure(ctx context.Context, people int, right float64, dot time.Duration) error {
	folder, err := os.MkdirTemp("", "speller")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	cases := []struct {
		name string
		speller.Options
		mean figures
	}{
		{name: "Harvard", Options: speller.Options{Dot: dot, Target: harvard[:200]}},
		{name: "Harvard, any language", Options: speller.Options{Dot: dot, Target: harvard[:200], AnyLanguage: true}},
		{name: "everyday", Options: speller.Options{Dot: dot, Target: everyday[:200]}},
	}
	fmt.Printf("%-8s%-24s%9s%9s%9s%11s%10s%8s\n", "Person", "Text", "Segments", "Wrong", "(plain)", "Chars/min", "Bits/min", "(plain)")
	for id := 1; id <= people; id++ {
		p, err := newPerson(folder, uint64(id))
		if err != nil {
			return err
		}
		if err := p.calibrate(ctx, right); err != nil {
			return err
		}
		for i, c := range cases {
			s, share, err := p.spell(ctx, c.Options, spellingSeed)
			if err != nil {
				return err
			}
			own := figures{share, s.Rates, s.PlainRates}
			own.print(strconv.Itoa(id), c.name)
			cases[i].mean.add(own, 1/float64(people))
		}
	}
	for _, c := range cases {
		c.mean.print("mean", c.name)
	}
	return nil
}

// calibrate bisects the strength, and keeps the model that came closest.
func (p *person) calibrate(ctx context.Context, right float64) error {
	low, high := 0.3, 3.0
	best, miss := *p, math.Inf(1)
	for range 7 {
		p.config.Strength = math.Sqrt(low * high)
		if err := p.train(ctx); err != nil {
			return err
		}
		_, share, err := p.spell(ctx, speller.Options{Target: practice}, practiceSeed)
		if err != nil {
			return err
		}
		if math.Abs(share-right) < miss {
			best, miss = *p, math.Abs(share-right)
		}
		if share < right {
			low = p.config.Strength
		} else {
			high = p.config.Strength
		}
	}
	*p = best
	return nil
}
