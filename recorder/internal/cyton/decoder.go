package cyton

// A packet is 0xA0, a counter, 8 values of 3 bytes big-endian, 6 auxiliary bytes,
// and 0xC0 to 0xCF. With the Daisy, an odd packet has channels 1 to 8, and the
// even one after it 9 to 16.
const (
	packetBytes   = 33
	boardChannels = 8
	header        = 0xa0
	footer        = 0xc0
)

// decoder finds the samples in the dongle's bytes.
type decoder struct {
	daisy  bool
	data   []byte
	frames []int32
	// counter is that of the last sample's last packet, once started.
	counter byte
	started bool
}

// next returns consecutive samples, and the number lost before them.
func (d *decoder) next() (frames []int32, lost int) {
	packets := 1
	if d.daisy {
		packets = 2
	}
	size := packets * packetBytes
	d.frames = d.frames[:0]
	// Header and footer also occur among the values, so the packet that follows must
	// begin in its place, and one of its neighbours must agree with the counter.
	for len(d.data) >= size+2 {
		b := d.data
		first, last := b[1], b[size-packetBytes+1]
		framed := b[0] == header && b[size-1]&0xf0 == footer && b[size] == header
		if d.daisy {
			framed = framed && b[packetBytes-1]&0xf0 == footer && b[packetBytes] == header && first%2 == 1 && last == first+1
		}
		follows := d.started && first == d.counter+1
		if !framed || !follows && b[size+1] != last+1 {
			d.data = d.data[1:]
			continue
		}
		if d.started && !follows {
			if len(d.frames) > 0 {
				break
			}
			lost = int(first-d.counter-1) / packets
		}
		for p := range packets {
			for c := range boardChannels {
				v := b[p*packetBytes+2+3*c:]
				d.frames = append(d.frames, int32(int8(v[0]))<<16|int32(v[1])<<8|int32(v[2]))
			}
		}
		d.frames, d.data, d.counter, d.started = append(d.frames, 0), b[size:], last, true
	}
	return d.frames, lost
}
