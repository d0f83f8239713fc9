package lsl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"paradigm/recorder/internal/clock"
	"paradigm/recorder/internal/source"
)

// finder picks a stream, and the same one again after it vanished.
type finder struct {
	name, id, host string
	// unit is the µV in one of the stream's units, or 0 to go by the stream.
	unit, rangeMicrovolts float64
	// known and mapping are those of the first connection.
	known   *Info
	mapping *mapping
}

// Parse reads "NAME?id=SOURCE_ID&host=HOSTNAME&unit=V&range=MICROVOLTS". Every part
// may be left out; with no name, it is the one stream of type EEG.
func Parse(address string) (source.Dial, error) {
	name, settings, err := source.Split(address, "id", "host", "unit", "range")
	if err != nil {
		return nil, err
	}
	if plain, err := url.PathUnescape(name); err == nil {
		name = plain
	}
	unit := microvoltsIn[strings.ToLower(settings["unit"])]
	if settings["unit"] != "" && unit == 0 {
		return nil, fmt.Errorf("unit is %q; give V, mV, uV or nV", settings["unit"])
	}
	limit, err := settings.Int("range", source.WideRange)
	if err != nil || limit < 1 || limit > 9999999 {
		return nil, errors.New("range is the largest size of a value in µV; give a whole number from 1 to 9999999")
	}
	f := &finder{name: name, id: settings["id"], host: settings["host"], unit: unit, rangeMicrovolts: float64(limit)}
	return f.dial, nil
}

// Address returns what Parse takes for this stream among all the others.
func (i *Info) Address(all []Info) string {
	address := strings.NewReplacer("%", "%25", "?", "%3F").Replace(i.Name)
	if !slices.ContainsFunc(all, func(o Info) bool { return o.Sampled() && o.Name == i.Name && o.UID != i.UID }) {
		return address
	}
	return address + "?" + url.Values{"id": {i.SourceID}, "host": {i.Host}}.Encode()
}

func (f *finder) wants(i *Info) bool {
	if k := f.known; k != nil {
		return i.Sampled() && i.Name == k.Name && i.SourceID == k.SourceID && i.Host == k.Host
	}
	return i.Sampled() && (i.Name == f.name || f.name == "" && strings.EqualFold(i.Type, "EEG")) &&
		i.SourceID == cmp.Or(f.id, i.SourceID) && i.Host == cmp.Or(f.host, i.Host)
}

func (f *finder) find(ctx context.Context) (Info, error) {
	var others []string
	grace := queryEvery
	if f.known != nil {
		grace = 0
	}
	found, err := resolve(ctx, loadConfig(), 3*time.Second, func(i *Info) bool {
		if other := fmt.Sprintf("%.60q (%.20q at %g Hz)", i.Name, i.Type, i.RateHz); len(others) < 16 && !slices.Contains(others, other) {
			others = append(others, other)
		}
		return f.wants(i)
	}, grace)
	switch {
	case err != nil:
		return Info{}, err
	case len(found) == 0 && len(others) == 0:
		return Info{}, errors.New("no LSL stream answers; start the amplifier's program, and let ports 16571 to 16604 through the firewall")
	case len(found) == 0:
		return Info{}, fmt.Errorf("no such stream of samples answers; there is %s", strings.Join(others, ", "))
	case len(found) > 1:
		var addresses []string
		for _, i := range found {
			addresses = append(addresses, fmt.Sprintf("%q", "lsl:"+i.Address(found)))
		}
		return Info{}, fmt.Errorf("%d streams match; choose one of %s", len(found), strings.Join(addresses, ", "))
	}
	return found[0], nil
}

func (f *finder) dial(ctx context.Context) (source.Source, error) {
	info, err := f.find(ctx)
	if err != nil {
		return nil, err
	}
	if err := source.CheckSize(info.Channels, info.RateHz); err != nil {
		return nil, err
	}
	const remedy = "let the stream's program through the firewall"
	data := netip.AddrPortFrom(info.from, info.DataPort).String()
	if _, err := source.DialTCP(ctx, data, remedy, func(conn net.Conn) (source.Source, error) { return nil, info.describe(conn) }); err != nil {
		return nil, err
	}
	if k := f.known; k != nil && (k.Channels != info.Channels || k.RateHz != info.RateHz || !slices.Equal(k.Described, info.Described)) {
		return nil, source.Mismatch("its channels or rate have changed; set it back to the same %d channels at %g Hz", k.Channels, k.RateHz)
	}
	return source.DialTCP(ctx, data, remedy, func(conn net.Conn) (source.Source, error) { return f.open(conn, &info) })
}

// describe fetches the description of the channels, and closes conn.
func (i *Info) describe(conn net.Conn) error {
	defer conn.Close()
	_, _ = io.WriteString(conn, "LSL:fullinfo\r\n")
	b, err := io.ReadAll(io.LimitReader(conn, maxInfoBytes))
	if err != nil {
		return fmt.Errorf("the stream does not describe itself: %w", err)
	}
	full, err := parseInfo(b)
	i.Described = full.Described
	return err
}

func (f *finder) open(conn net.Conn, info *Info) (source.Source, error) {
	remote, err := followClock(netip.AddrPortFrom(info.from, info.ServicePort))
	if err != nil {
		return nil, err
	}
	in := &inlet{conn: conn, clock: remote, gaps: gapFinder{rateHz: info.RateHz}}
	if in.feed, err = openFeed(conn, info); err != nil {
		return in, err
	}
	for len(in.feed.stamps) == 0 || f.mapping == nil && len(in.feed.stamps) < min(int(info.RateHz/4), 1024) {
		if err := in.fill(); err != nil {
			return in, fmt.Errorf("the stream is there, but sends nothing (%w); start it in its program", err)
		}
	}
	if f.mapping == nil {
		f.known, f.mapping = info, newMapping(info, in.feed.values, f.unit, f.rangeMicrovolts)
		if !remote.known.Load() {
			f.mapping.warn("the stream does not tell its time, so cues are placed by when samples arrive; let UDP through the firewall")
		}
	}
	in.mapping = f.mapping
	return in, nil
}

// inlet is a connection to a stream of samples.
type inlet struct {
	conn    net.Conn
	feed    *feed
	clock   *remoteClock
	mapping *mapping
	gaps    gapFinder
	arrived time.Time
	frames  []int32
	once    sync.Once
}

func (in *inlet) Info() source.Info { return in.mapping.info }

func (in *inlet) fill() error {
	err := in.feed.fill()
	in.arrived = clock.Now()
	return err
}

func (in *inlet) Read() (source.Chunk, error) {
	var chunk source.Chunk
	f := in.feed
	if len(f.stamps) == 0 {
		if err := in.fill(); len(f.stamps) == 0 {
			return chunk, err
		}
	}
	width, n := len(in.mapping.scales), 0
	for in.frames = in.frames[:0]; n < len(f.stamps); n++ {
		lost, jump := in.gaps.peek(f.stamps[n])
		if n == 0 {
			chunk.Lost, chunk.Jump = lost, jump
		} else if lost > 0 || jump {
			break
		}
		in.gaps.add(f.stamps[n], lost)
		in.frames = in.mapping.appendFrame(in.frames, f.values[n*width:][:width])
	}
	chunk.Frames, chunk.At = in.frames, in.clock.taken(f.stamps[n-1], in.arrived)
	f.take(n)
	return chunk, nil
}

func (in *inlet) Close() error {
	in.once.Do(in.clock.stop)
	return in.conn.Close()
}
