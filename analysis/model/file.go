package model

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"paradigm/analysis/internal/catalog"
	"paradigm/analysis/internal/decoder"
	"paradigm/eeg/bids"
)

// Extension is the usual ending of a model's file name.
const Extension = ".model"

const (
	formatName    = "paradigm-model"
	formatVersion = 1
	// largestFile is some fifty times the largest model that training makes.
	largestFile = 1 << 30
)

// envelope is a model's file. The checksum is of Model without its white space, so a
// change of line ends does no harm.
type envelope struct {
	Format  string          `json:"format"`
	Version int             `json:"version"`
	SHA256  string          `json:"sha256"`
	Model   json.RawMessage `json:"model"`
}

func checksum(model json.RawMessage) string {
	var compact bytes.Buffer
	if json.Compact(&compact, model) != nil {
		return "none"
	}
	return fmt.Sprintf("%x", sha256.Sum256(compact.Bytes()))
}

// fitted is a decoder's model, stored with the decoder's name so that it can be read back.
type fitted struct {
	Decoder string
	decoder.Model
}

func (f *fitted) UnmarshalJSON(text []byte) error {
	var stored struct {
		Decoder string
		Model   json.RawMessage
	}
	if err := json.Unmarshal(text, &stored); err != nil {
		return err
	}
	d, err := catalog.Find(stored.Decoder)
	if err != nil {
		return err
	}
	f.Decoder, f.Model = d.Name, d.NewModel()
	return json.Unmarshal(stored.Model, f.Model)
}

// CheckDestination says why Save could not write to path, if that can be told beforehand.
func CheckDestination(path string) error {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("cannot save the model: %w", err)
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() && (info.Size() == 0 || beginsAsModel(f)) {
		return nil
	}
	return fmt.Errorf("%s exists and is not a model, so it is left alone; name another file", path)
}

func beginsAsModel(f io.ReaderAt) bool {
	start := make([]byte, 64)
	n, _ := f.ReadAt(start, 0)
	return bytes.Contains(start[:n], []byte(`"`+formatName+`"`))
}

// Save writes the model in one step. It replaces another model, but no other file.
func (m *Model) Save(path string) error {
	if err := CheckDestination(path); err != nil {
		return err
	}
	model, err := json.Marshal(m.contents)
	if err != nil {
		return fmt.Errorf("cannot save the model: %w", err)
	}
	text, err := json.Marshal(envelope{formatName, formatVersion, checksum(model), model})
	if err != nil {
		return err
	}
	return bids.WriteFile(path, append(text, '\n'))
}

// Load reads a model, and refuses one that is damaged or of a newer version.
func Load(path string) (*Model, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the model: %w; make one with paradigm train", err)
	}
	defer f.Close()
	if info, err := f.Stat(); err != nil || info.Size() > largestFile || !beginsAsModel(f) {
		return nil, fmt.Errorf("%s is not a model; make one with paradigm train", path)
	}
	text, err := io.ReadAll(f)
	if err != nil {
		return nil, fmt.Errorf("cannot read the model: %w", err)
	}
	m, err := parse(bytes.TrimPrefix(text, []byte("\ufeff")))
	if err != nil {
		return nil, fmt.Errorf("the model %s %w", path, err)
	}
	return m, nil
}

func parse(text []byte) (*Model, error) {
	damaged := func(why string) error { return fmt.Errorf("is damaged: %s; copy it again, or train it again", why) }
	var e envelope
	switch err := json.Unmarshal(text, &e); {
	case e.Version > formatVersion:
		return nil, fmt.Errorf("has version %d, and this program reads version %d; update Paradigm", e.Version, formatVersion)
	case err != nil || e.Version != formatVersion:
		return nil, damaged("it is cut short or garbled")
	case checksum(e.Model) != e.SHA256:
		return nil, damaged("its contents do not match their checksum")
	}
	m := new(Model)
	if err := json.Unmarshal(e.Model, &m.contents); err != nil {
		return nil, fmt.Errorf("cannot be used by this program (%w); update Paradigm, or train it again", err)
	}
	if !m.sound() {
		return nil, damaged("its parts do not fit together")
	}
	return m, nil
}
