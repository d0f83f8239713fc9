package sim

import "math/rand/v2"

// Each part of the model draws from its own stream, so that what one part does
// (a class's effect above all) never changes another's numbers.
const (
	headStream = iota + 1
	patternStream
	brainStream
	artifactStream
	effectStream
	amplifierStream
	sensorStream
)

func newStream(seed, stream uint64) *rand.Rand {
	mix := noise(seed)
	return rand.New(rand.NewPCG(mix.bits(), stream))
}

// noise is a SplitMix64 generator for the inner loops, where math/rand's normal
// values would take most of the time.
type noise uint64

func (n *noise) bits() uint64 {
	*n += 0x9e3779b97f4a7c15
	z := uint64(*n)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// next returns a nearly normal value of mean 0 and variance 1: the sum of four uniform ones.
func (n *noise) next() float32 {
	const lanes, sd = 0x0000ffff0000ffff, 37837.2
	z := n.bits()
	z = z&lanes + z>>16&lanes
	return float32(int32(uint32(z)+uint32(z>>32))-2*0xffff) * (1 / sd)
}

func uniform(rng *rand.Rand, low, high float64) float64 {
	return low + (high-low)*rng.Float64()
}
