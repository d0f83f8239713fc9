package recorder

import (
	"testing"
	"time"
)

// disconnect records through stalls and dropped connections by turns, and returns
// the longest that an alarm took.
func disconnect(t testing.TB, times int) (slowest time.Duration) {
	s := (&standIn{channels: 32, rateHz: 1024, maxDelay: 20 * time.Millisecond}).serve(t)
	epoch := time.Now()
	a := mustConnect(t, s.source(), Options{Epoch: epoch})
	f, _ := mustRecord(t, a)
	var moments []time.Time
	for i := range times {
		flow(t, a, time.Second)
		broken := time.Now()
		moments = append(moments, broken.Add(-300*time.Millisecond))
		if i%2 == 0 {
			s.drop()
			await(t, a, Dropped)
		} else {
			s.stall(patience)
			await(t, a, Stalled)
			s.stall(0)
		}
		slowest = max(slowest, time.Since(broken))
		await(t, a, Resumed)
	}
	flow(t, a, time.Second/2)
	finished := time.Now()
	summary := mustFinish(t, a)
	s.auditFinished(t, f, summary, finished)
	if len(summary.Gaps) < times {
		t.Errorf("%d gaps are marked, want %d", len(summary.Gaps), times)
	}

	// However long each gap was, a time between two finds its own sample.
	_, data := readAll(t, f.bdf)
	clock, err := ReadClock(f.clock)
	check(t, err)
	for _, m := range moments {
		if miss := int(32*data[0][clock.Sample(m.Sub(epoch))]) - s.sampleAt(m); max(miss, -miss) > s.rateHz/4 {
			t.Errorf("a time is placed %d samples off", miss)
		}
	}
	return slowest
}

func TestOutagesAreMarkedAndMended(t *testing.T) {
	t.Parallel()
	disconnect(t, 3)
}

func BenchmarkDisconnections(b *testing.B) {
	for b.Loop() {
		b.ReportMetric(disconnect(b, 50).Seconds(), "slowest-alarm-s")
	}
}

func TestALongSilenceEndsInANewConnection(t *testing.T) {
	t.Parallel()
	s := (&standIn{channels: 4, rateHz: 256}).serve(t)
	a := mustConnect(t, s.source(), Options{})
	f, _ := mustRecord(t, a)
	flow(t, a, time.Second/2)
	s.stall(patience)
	await(t, a, Dropped)
	s.drop()
	s.stall(0)
	await(t, a, Resumed)
	flow(t, a, time.Second/2)
	finished := time.Now()
	summary := mustFinish(t, a)
	s.auditFinished(t, f, summary, finished)
	if len(summary.Gaps) == 0 || summary.Gaps[0].Length < 3*256 {
		t.Errorf("the gaps are %v, want one of four seconds or so", summary.Gaps)
	}
}

func TestFinishingDuringAStallMarksThePadding(t *testing.T) {
	t.Parallel()
	s := (&standIn{channels: 4, rateHz: 256, packet: 3}).serve(t)
	a := mustConnect(t, s.source(), Options{})
	f, _ := mustRecord(t, a)
	flow(t, a, time.Second/2)
	s.stall(patience)
	await(t, a, Stalled)
	s.auditFinished(t, f, mustFinish(t, a), time.Now())
}
