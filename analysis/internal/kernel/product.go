package kernel

import "sync"

// Mul sets dst to a·b. In every product, dst must not overlap an operand.
func Mul(dst, a, b Matrix) { product(dst, asIs(a), asIs(b), false) }

// MulT sets dst to a·bᵀ. With a and b channels by samples, it sums over samples.
func MulT(dst, a, b Matrix) { product(dst, asIs(a), flipped(b), false) }

// TMul sets dst to aᵀ·b.
func TMul(dst, a, b Matrix) { product(dst, flipped(a), asIs(b), false) }

// AddMul adds a·b to dst.
func AddMul(dst, a, b Matrix) { product(dst, asIs(a), asIs(b), true) }

// AddMulT adds a·bᵀ to dst.
func AddMulT(dst, a, b Matrix) { product(dst, asIs(a), flipped(b), true) }

// The product is blocked as in Goto and van de Geijn (2008): a panel of b stays in
// the first-level cache while a block of a, from the second, streams past it.
const (
	blockDepth  = 256 // terms summed before they are added to dst
	blockRows   = 384
	maxTileRows = 8
	maxTileCols = 32
)

// operand is a matrix, its transpose, or a Packed.
type operand struct {
	Matrix
	transposed bool
	packed     *Packed
}

func asIs(m Matrix) operand    { return operand{Matrix: m} }
func flipped(m Matrix) operand { return operand{Matrix: m, transposed: true} }

func (o operand) shape() (rows, cols int) {
	if o.packed != nil {
		return o.packed.rows, o.packed.cols
	}
	if o.transposed {
		return o.Cols, o.Rows
	}
	return o.Rows, o.Cols
}

// pack copies rows [r, r+rows) and columns [c, c+cols) of the operand into dst,
// with stride elements to a row.
func (o operand) pack(dst []float32, stride, r, rows, c, cols int) {
	if o.transposed {
		active.transpose(dst, stride, o.Data[c*o.Stride+r:], o.Stride, cols, rows)
	} else {
		active.copyRows(dst, stride, o.Data[r*o.Stride+c:], o.Stride, rows, cols)
	}
}

// panel returns rows [k, k+depth) and columns [c, c+cols), padded with zeros to the
// width of a tile. It uses room unless the operand is packed already.
func (o operand) panel(room []float32, k, depth, c, cols int) []float32 {
	if o.packed != nil {
		return o.packed.panels[c*o.packed.rows+k*active.tileCols:]
	}
	if cols < active.tileCols {
		clear(room[:depth*active.tileCols])
	}
	o.pack(room, active.tileCols, k, depth, c, cols)
	return room
}

type workspace struct {
	panel [blockDepth * maxTileCols]float32
	block [blockRows * blockDepth]float32
	tile  [maxTileRows * maxTileCols]float32
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func product(dst Matrix, a, b operand, add bool) {
	rows, depth := a.shape()
	inner, cols := b.shape()
	if inner != depth || dst.Rows != rows || dst.Cols != cols {
		panic("kernel: shapes do not match")
	}
	dst.check()
	a.check()
	b.check()
	if depth == 0 && !add {
		dst.Zero()
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	for i := 0; i < rows; i += blockRows {
		for k := 0; k < depth; k += blockDepth {
			w.multiply(dst.Slice(i, min(i+blockRows, rows), 0, cols), a, b, i, k, min(blockDepth, depth-k), add || k > 0)
		}
	}
}

// multiply computes terms [k, k+depth) of dst, which begins at row i of the product.
func (w *workspace) multiply(dst Matrix, a, b operand, i, k, depth int, add bool) {
	tileRows, tileCols := active.tileRows, active.tileCols

	// Whole tiles of an untransposed a are read where they lie; the rest is packed.
	direct := dst.Rows - dst.Rows%tileRows
	if a.transposed {
		direct = 0
	}
	if rest := dst.Rows - direct; rest > 0 {
		a.pack(w.block[:], depth, i+direct, rest, k, depth)
		clear(w.block[rest*depth : (rest+tileRows-1)/tileRows*tileRows*depth])
	}

	for c := 0; c < dst.Cols; c += tileCols {
		cols := min(tileCols, dst.Cols-c)
		panel := b.panel(w.panel[:], k, depth, c, cols)
		for r := 0; r < dst.Rows; r += tileRows {
			var left []float32
			stride := depth
			if r < direct {
				left, stride = a.Data[(i+r)*a.Stride+k:], a.Stride
			} else {
				left = w.block[(r-direct)*depth:]
			}
			out := dst.Data[r*dst.Stride+c:]
			rows := min(tileRows, dst.Rows-r)
			if rows == tileRows && cols == tileCols {
				active.tile(out, dst.Stride, left, stride, panel, depth, add)
				continue
			}
			if add {
				copyRowsPlain(w.tile[:], tileCols, out, dst.Stride, rows, cols)
			}
			active.tile(w.tile[:], tileCols, left, stride, panel, depth, add)
			copyRowsPlain(out, dst.Stride, w.tile[:], tileCols, rows, cols)
			clear(w.tile[:])
		}
	}
}

// Transpose sets dst to aᵀ. They must not overlap.
func Transpose(dst, a Matrix) {
	if dst.Rows != a.Cols || dst.Cols != a.Rows {
		panic("kernel: shapes do not match")
	}
	dst.check()
	a.check()
	if a.Rows > 0 && a.Cols > 0 {
		active.transpose(dst.Data, dst.Stride, a.Data, a.Stride, a.Rows, a.Cols)
	}
}
