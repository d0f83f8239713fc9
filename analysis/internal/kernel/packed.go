package kernel

import "slices"

// Packed is a right operand laid out once, for many products that are too small to
// pay for that each time. The zero value is ready for Set.
type Packed struct {
	rows, cols int
	panels     []float32 // each rows × tileCols
}

// Set makes p a copy of b.
func (p *Packed) Set(b Matrix) { p.set(asIs(b)) }

// SetT makes p a copy of bᵀ.
func (p *Packed) SetT(b Matrix) { p.set(flipped(b)) }

func (p *Packed) set(b operand) {
	b.check()
	p.rows, p.cols = b.shape()
	width := active.tileCols
	size := p.rows * ((p.cols + width - 1) / width * width)
	p.panels = slices.Grow(p.panels[:0], size)[:size]
	for c := 0; c < p.cols && p.rows > 0; c += width {
		b.panel(p.panels[c*p.rows:], 0, p.rows, c, min(width, p.cols-c))
	}
}

// MulPacked sets dst to a·b, exactly as Mul would.
func MulPacked(dst, a Matrix, b *Packed) {
	product(dst, asIs(a), operand{packed: b}, false)
}
