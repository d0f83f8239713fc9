package recorder

import (
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"runtime/metrics"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"paradigm/eeg/formats"
)

const fastChannels, fastRateHz = 256, 16384

func init() {
	children["serve"] = func([]string) {
		s := &standIn{channels: fastChannels, rateHz: fastRateHz}
		if _, err := s.listen(); err != nil {
			log.Fatal(err)
		}
		fmt.Println(s.source())
		_, _ = io.Copy(io.Discard, os.Stdin)
	}
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func residentMB() float64 {
	statm, _ := os.ReadFile("/proc/self/statm")
	var size, resident float64
	_, _ = fmt.Fscan(strings.NewReader(string(statm)), &size, &resident)
	return resident * float64(os.Getpagesize()) / 1e6
}

// watched records so much of the stream as an app would, with a subscriber and the
// quality, and reports the memory held.
func watched(b *testing.B, a *Amplifier, length time.Duration) (files, Summary) {
	blocks, cancel := a.Subscribe()
	defer cancel()
	go func() {
		for range blocks {
		}
	}()
	f, first := mustRecord(b, a)
	var peaks, heaps [10]float64
	for done := 0; done < a.samples(length); done = a.received() - first {
		tenth := 10 * done / a.samples(length)
		peaks[tenth] = max(peaks[tenth], residentMB())
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		if mb := float64(live[0].Value.Uint64()) / 1e6; heaps[tenth] == 0 || mb < heaps[tenth] {
			heaps[tenth] = mb
		}
		a.Quality()
		time.Sleep(time.Second / 2)
	}
	b.Logf("by tenth, the most resident MB: %.0f; the least live heap: %.1f", peaks, heaps)
	b.ReportMetric(slices.Max(peaks[:]), "peak-MB")
	return f, mustFinish(b, a)
}

// BenchmarkFastestStream takes ten minutes and 7.6 GB of disk.
func BenchmarkFastestStream(b *testing.B) {
	cmd := childCommand(b, "serve")
	_, errIn := cmd.StdinPipe()
	out, errOut := cmd.StdoutPipe()
	check(b, errors.Join(errIn, errOut, cmd.Start()))
	var source string
	_, _ = fmt.Fscan(out, &source)
	for b.Loop() {
		a := mustConnect(b, source, Options{})
		cpu, start := cpuTime(), time.Now()
		f, summary := watched(b, a, 10*time.Minute)
		b.ReportMetric((cpuTime()-cpu).Seconds()/time.Since(start).Seconds(), "cores")
		a.Close()
		if len(summary.Gaps) > 0 {
			b.Errorf("there are the gaps %v", summary.Gaps)
		}
		r, err := formats.Open(f.bdf)
		check(b, err)
		data := make([][]float32, fastChannels+1)
		for c := range fastChannels {
			data[c] = make([]float32, fastRateHz/4)
		}
		var first int
		for at := 0; at < r.Samples; at += len(data[0]) {
			if check(b, r.ReadSamples(data, at)); at == 0 {
				first = int(32 * data[0][0])
			}
			for c, values := range data {
				for i, v := range values {
					if 32*v != float32(value(first+at+i, c)) {
						b.Fatalf("channel %d is wrong at %d", c, at+i)
					}
				}
			}
		}
		b.ReportMetric(float64(r.Samples), "samples-intact")
		r.Close()
	}
}

// BenchmarkLongRun records ten times a usual session at a hundred times its speed: 3.8 GB.
func BenchmarkLongRun(b *testing.B) {
	for b.Loop() {
		watched(b, mustConnect(b, "sim", Options{Speed: 100}), 150*time.Minute)
	}
}

// BenchmarkClockPlacement places events by the clock alone, over five minutes of a
// real connection to an amplifier that is 100 ppm fast and up to 50 ms late.
func BenchmarkClockPlacement(b *testing.B) {
	for b.Loop() {
		s := (&standIn{channels: 8, rateHz: 2048, ppm: 100, maxDelay: 50 * time.Millisecond}).serve(b)
		a := mustConnect(b, s.source(), Options{Epoch: s.start})
		f, _ := mustRecord(b, a)
		from := time.Since(s.start)
		time.Sleep(5 * time.Minute)
		to := time.Since(s.start)
		mustFinish(b, a)
		clock, err := ReadClock(f.clock)
		check(b, err)
		_, data := readAll(b, f.bdf)
		var misses []float64
		for at := from; at < to; at += 299 * time.Millisecond {
			misses = append(misses, (32*float64(data[0][clock.Sample(at)])-float64(s.sampleAt(s.start.Add(at))))/2.048)
		}
		slices.Sort(misses)
		lag, within, worst := misses[len(misses)/2], 0.0, 0.0
		for _, miss := range misses {
			if worst = max(worst, math.Abs(miss-lag)); math.Abs(miss-lag) <= 1 {
				within++
			}
		}
		b.ReportMetric(100*within/float64(len(misses)), "%-within-1ms")
		b.ReportMetric(worst, "worst-ms")
		b.ReportMetric(lag, "lag-ms")
		b.ReportMetric(clock.DriftPPM(), "ppm")
	}
}
