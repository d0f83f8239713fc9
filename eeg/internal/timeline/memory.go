package timeline

// MaxValues limits a recording that is held in memory: 2 GB of samples.
const MaxValues = 1 << 29

// Memory is a SampleReader over channels of one length, of which there is at least one.
type Memory [][]float32

// ReadSamples implements eeg.SampleReader.
func (m Memory) ReadSamples(dst [][]float32, from int) error {
	if _, err := Span(dst, from, len(m), len(m[0])); err != nil {
		return err
	}
	for c := range dst {
		copy(dst[c], m[c][from:])
	}
	return nil
}

// Close implements eeg.SampleReader.
func (Memory) Close() error { return nil }
