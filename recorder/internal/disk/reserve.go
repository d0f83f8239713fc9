package disk

import (
	"crypto/rand"
	"io"
	"os"
)

const reserveBytes = 1 << 20

// Reserve holds a megabyte of the disk under path until it is closed or the
// process dies. Where it cannot, it holds nothing.
func Reserve(path string) io.Closer {
	path += ".reserve"
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL|deleteOnClose, 0o666)
	if err != nil {
		return io.NopCloser(nil)
	}
	os.Remove(path)
	// Zeros would take no room on a disk that compresses.
	if _, err := io.CopyN(f, rand.Reader, reserveBytes); err != nil {
		f.Close()
	}
	return f
}
