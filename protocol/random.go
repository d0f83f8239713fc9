package protocol

// random is SplitMix64 (Steele, Lea and Flood, 2014). It is written out, with
// its shuffle, because a seed must give the same plan for as long as studies are
// kept, and math/rand promises that only for its raw bits.
type random struct{ state *uint64 }

func newRandom(seed, stream uint64) random {
	r := random{&seed}
	seed = r.next() + stream
	seed = r.next()
	return r
}

func (r random) next() uint64 {
	*r.state += 0x9e3779b97f4a7c15
	z := *r.state
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// below draws from 0 to n-1. Within the protocol's limits the bias is under 1e-12.
func (r random) below(n int) int { return int(r.next() % uint64(n)) }

// permutation shuffles 0 to n-1, by Fisher and Yates's method.
func (r random) permutation(n int) []int {
	order := make([]int, n)
	for i := range order {
		j := r.below(i + 1)
		order[i] = order[j]
		order[j] = i
	}
	return order
}

// deck deals each of n cards once before it is shuffled again.
type deck struct{ left []int }

func (d *deck) draw(r random, n int) int {
	if len(d.left) == 0 {
		d.left = r.permutation(n)
	}
	card := d.left[0]
	d.left = d.left[1:]
	return card
}
