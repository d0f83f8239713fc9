package media

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	_ "image/gif" // The blank imports register their formats.
	_ "image/jpeg"
	_ "image/png"

	_ "golang.org/x/image/bmp"
	"golang.org/x/image/draw"
	_ "golang.org/x/image/webp"
)

const (
	maxPixels = 50_000_000
	// maxSide is the longest side that is kept; a camera's pictures are scaled down to it.
	maxSide = 2048
)

// DecodePicture reads a PNG, JPEG, GIF, BMP or WebP file, upright.
func DecodePicture(file []byte) (image.Image, error) {
	size, _, err := image.DecodeConfig(bytes.NewReader(file))
	if errors.Is(err, image.ErrFormat) {
		return nil, errors.New("it is not a PNG, JPEG, GIF, BMP or WebP picture; export it as PNG")
	}
	if err == nil && (size.Width < 1 || size.Height < 1 || size.Width > maxPixels/size.Height) {
		return nil, fmt.Errorf("it has %d by %d pixels; scale it to between 1 and %d million in all", size.Width, size.Height, maxPixels/1_000_000)
	}
	var picture image.Image
	if err == nil {
		picture, _, err = image.Decode(bytes.NewReader(file))
	}
	if err != nil {
		return nil, fmt.Errorf("it is damaged (%w); export it again as PNG", err)
	}
	bounds := picture.Bounds()
	if bounds.Empty() {
		return nil, errors.New("it has no pixels; export it again as PNG")
	}
	if side := max(bounds.Dx(), bounds.Dy()); side > maxSide {
		small := image.NewRGBA(image.Rect(0, 0, max(1, bounds.Dx()*maxSide/side), max(1, bounds.Dy()*maxSide/side)))
		draw.BiLinear.Scale(small, small.Bounds(), picture, bounds, draw.Src, nil)
		picture = small
	}
	return upright(picture, orientation(file)), nil
}

// orientation is the EXIF tag by which a camera says how it was held: 1 to 8, or 0 if absent.
func orientation(jpeg []byte) int {
	_, tiff, _ := bytes.Cut(jpeg[:min(len(jpeg), 1<<16)], []byte("Exif\x00\x00"))
	if !bytes.HasPrefix(jpeg, []byte{0xff, 0xd8}) || len(tiff) < 8 {
		return 0
	}
	var order binary.ByteOrder = binary.BigEndian
	if tiff[0] == 'I' {
		order = binary.LittleEndian
	}
	start := int64(order.Uint32(tiff[4:]))
	if start+2 > int64(len(tiff)) {
		return 0
	}
	entries := tiff[start+2:]
	for count := order.Uint16(tiff[start:]); count > 0 && len(entries) >= 12; count, entries = count-1, entries[12:] {
		if order.Uint16(entries) == 0x0112 {
			return int(order.Uint16(entries[8:]))
		}
	}
	return 0
}

func upright(picture image.Image, orientation int) image.Image {
	if orientation < 2 || orientation > 8 {
		return picture
	}
	bounds := picture.Bounds()
	width, height := bounds.Dx(), bounds.Dy()
	if orientation >= 5 {
		width, height = height, width
	}
	turned := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			u, v := x, y
			if orientation >= 5 {
				u, v = y, x
			}
			if orientation%4 >= 2 {
				u = width - 1 - u
			}
			if orientation%4 == 3 || orientation%4 == 0 {
				v = height - 1 - v
			}
			turned.Set(u, v, picture.At(bounds.Min.X+x, bounds.Min.Y+y))
		}
	}
	return turned
}
