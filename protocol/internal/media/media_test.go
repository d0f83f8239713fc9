package media

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

func wav(t testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name + ".wav")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestEveryEncodingGivesTheSameSine(t *testing.T) {
	for name, tolerance := range map[string]float64{
		"pcm8": 0.01, "pcm16-stereo": 1e-4, "pcm24": 1e-4, "pcm32": 1e-6, "float32": 1e-4, "float64": 1e-4, "mu-law": 0.02, "a-law": 0.02,
	} {
		got, err := DecodeSound(wav(t, name))
		if err != nil || len(got) < 955 || len(got) > 965 {
			t.Fatalf("%s: %d samples, %v", name, len(got), err)
		}
		// One sample of delay would be an error of 0.065. The ends ring, being cut off.
		for i := 240; i < 720; i++ {
			if want := 0.5 * math.Sin(2*math.Pi*1000*float64(i)/Rate); math.Abs(float64(got[i])-want) > tolerance {
				t.Fatalf("%s: sample %d is %g, want %g", name, i, got[i], want)
			}
		}
	}
}

func TestUltrasoundDoesNotFoldDown(t *testing.T) {
	x := make([]float32, 4000)
	for i := range x {
		x[i] = float32(math.Sin(2 * math.Pi * 30000 * float64(i) / 96000))
	}
	if peak := slices.Max(resample(x, 96000)[100:1900]); peak > 1e-3 {
		t.Errorf("30 kHz comes through at %g", peak)
	}
}

func TestBadSounds(t *testing.T) {
	good := wav(t, "pcm16-stereo")
	for want, data := range map[string][]byte{
		"compressed": wav(t, "adpcm"), "cut short": good[:200], "not a WAV": []byte("ID3 an MP3 file"),
		"damaged": slices.Concat(good[:22], []byte{0, 0}, good[24:]), "no samples": slices.Concat(good[:40], make([]byte, 4)),
	} {
		if _, err := DecodeSound(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// photo is a JPEG of 32 by 16 pixels, white in its top left quarter, with an EXIF orientation.
func photo(orientation byte) []byte {
	picture := image.NewGray(image.Rect(0, 0, 32, 16))
	for i := range 16 * 8 {
		picture.SetGray(i%16, i/16, color.Gray{255})
	}
	var out bytes.Buffer
	_ = jpeg.Encode(&out, picture, nil)
	exif := "\xff\xe1\x00\x22Exif\x00\x00MM\x00\x2a\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00" + string(orientation) + "\x00\x00\x00\x00\x00\x00"
	return slices.Concat(out.Bytes()[:2], []byte(exif), out.Bytes()[2:])
}

func TestPhotosAreTurnedUpright(t *testing.T) {
	for i, white := range []image.Point{{2, 2}, {29, 2}, {29, 13}, {2, 13}, {2, 2}, {13, 2}, {13, 29}, {2, 29}} {
		got, err := DecodePicture(photo(byte(i + 1)))
		if err != nil {
			t.Fatal(err)
		}
		if r, _, _, _ := got.At(white.X, white.Y).RGBA(); r < 0xe000 || (got.Bounds().Dx() == 16) != (i >= 4) {
			t.Errorf("orientation %d gives %v, dark at %v", i+1, got.Bounds(), white)
		}
	}
}

func TestLargePictures(t *testing.T) {
	var wide bytes.Buffer
	_ = png.Encode(&wide, image.NewGray(image.Rect(0, 0, 4096, 8)))
	if got, err := DecodePicture(wide.Bytes()); err != nil || got.Bounds().Size() != image.Pt(2048, 4) {
		t.Errorf("a wide picture was not scaled down: %v", err)
	}
	if _, err := DecodePicture([]byte("GIF89a\xff\xff\xff\xff\x00\x00\x00")); err == nil || !strings.Contains(err.Error(), "65535 by 65535") {
		t.Errorf("a huge header gave %v", err)
	}
}

func FuzzDecodeSound(f *testing.F) {
	f.Add(wav(f, "mu-law"))
	f.Add(wav(f, "float32"))
	f.Fuzz(func(t *testing.T, data []byte) {
		got, err := DecodeSound(data)
		if err == nil && (len(got) == 0 || slices.ContainsFunc(got, func(x float32) bool { return !(x >= -1 && x <= 1) })) {
			t.Errorf("%d samples, empty or out of range", len(got))
		}
	})
}

func FuzzOrientation(f *testing.F) {
	f.Add(photo(6)[:40])
	f.Fuzz(func(t *testing.T, data []byte) {
		if size := upright(image.NewGray(image.Rect(0, 0, 2, 3)), orientation(data)).Bounds().Size(); size.X*size.Y != 6 {
			t.Errorf("the picture became %v", size)
		}
	})
}
