//go:build linux

package main

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// observerCommand makes this program the observer. Its arguments are the
// pseudo-terminal's name and the framebuffer's file; without the latter it reads
// the sink's monitor from standard input. Descriptor 3 is the trigger box's end.
const observerCommand = "observe"

// The kinds of sighting, each printed as a line: kind, nanoseconds, value.
const (
	sawByte  = "byte"  // the code
	sawWrite = "write" // nothing: the driver has just been handed a byte
	sawPixel = "pixel" // the new grey level of the screen's centre
	sawStall = "stall" // for how long the observer itself could not look, in nanoseconds
	sawBlock = "block" // the number of sound frames so far
	sawClick = "click" // its first frame
)

const (
	soundRate = 48000
	// pollEvery is the sleep between looks at the pixel.
	pollEvery = 40 * time.Microsecond
	// stall is a gap between looks that only the kernel or a hypervisor can cause.
	stall = 500 * time.Microsecond
)

// monotonic is the kernel's clock, so that sightings can be laid beside a trace.
func monotonic() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &now)
	return time.Duration(now.Nano())
}

func tell(kind string, at time.Duration, value int64) { fmt.Println(kind, int64(at), value) }

func observe(args []string) error {
	debug.SetGCPercent(-1)
	failed := make(chan error)
	go func() { failed <- watchBox() }()
	go func() { failed <- watchWrites(args[0]) }()
	go func() {
		if len(args) == 2 {
			failed <- watchPixel(args[1])
		} else {
			failed <- watchSound(os.Stdin)
		}
	}()
	return <-failed
}

func watchBox() error {
	if err := unix.SetNonblock(3, false); err != nil {
		return err
	}
	var codes [64]byte
	for {
		n, err := unix.Read(3, codes[:])
		at := monotonic()
		if err != nil && !errors.Is(err, unix.EINTR) {
			return err
		}
		for _, code := range codes[:max(0, n)] {
			tell(sawByte, at, int64(code))
		}
	}
}

// watchWrites sees each write to the port as it completes. A serial driver starts
// sending then; a pseudo-terminal first waits for a kernel worker of ordinary
// priority, and that wait is in what watchBox sees.
func watchWrites(port string) error {
	fd, err := unix.InotifyInit()
	if err == nil {
		_, err = unix.InotifyAddWatch(fd, port, unix.IN_MODIFY)
	}
	var event [unix.SizeofInotifyEvent]byte
	for err == nil || errors.Is(err, unix.EINTR) {
		if _, err = unix.Read(fd, event[:]); err == nil {
			tell(sawWrite, monotonic(), 0)
		}
	}
	return err
}

// watchPixel polls the centre of Xvfb's screen, which is a file in XWD format.
func watchPixel(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	info, err := f.Stat()
	if err != nil {
		return err
	}
	xwd, err := unix.Mmap(int(f.Fd()), 0, int(info.Size()), unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return err
	}
	field := func(i int) int { return int(binary.BigEndian.Uint32(xwd[4*i:])) }
	header, width, height, stride, colours := field(0), field(4), field(5), field(12), field(19)
	pixel := (*uint32)(unsafe.Pointer(&xwd[header+12*colours+height/2*stride+width/2*4]))
	nap := unix.NsecToTimespec(int64(pollEvery))
	for last, looked := atomic.LoadUint32(pixel)&0xff, monotonic(); ; {
		// Raw, or Go's scheduler would wake a thread of its own at every look.
		_, _, _ = unix.RawSyscall(unix.SYS_NANOSLEEP, uintptr(unsafe.Pointer(&nap)), 0, 0)
		level, at := atomic.LoadUint32(pixel)&0xff, monotonic()
		if level != last {
			tell(sawPixel, at, int64(level))
		}
		if at-looked > stall {
			tell(sawStall, at, int64(at-looked))
		}
		last, looked = level, at
	}
}

// watchSound reads 16-bit stereo, and finds each sound that follows 300 ms of silence.
func watchSound(monitor io.Reader) error {
	r := bufio.NewReaderSize(monitor, 1<<20)
	var frames, lastSound int64
	for {
		if _, err := r.Peek(4); err != nil {
			return err
		}
		at := monotonic()
		block, _ := r.Peek(r.Buffered() / 4 * 4)
		for i := 0; i < len(block); i, frames = i+4, frames+1 {
			if left := int16(binary.LittleEndian.Uint16(block[i:])); left > 1000 || left < -1000 {
				if frames-lastSound > soundRate*3/10 {
					tell(sawClick, at, frames)
				}
				lastSound = frames
			}
		}
		tell(sawBlock, at, frames)
		_, _ = r.Discard(len(block))
	}
}
