package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

type runner[T any] interface {
	Run(string, func(T)) bool
}

// eachSet runs a test or benchmark on the plain loops and on each assembly twin.
func eachSet[T runner[T]](t T, run func(T)) {
	defer func() { active = supported[0] }()
	for _, active = range supported {
		t.Run(active.name, run)
	}
}

func noise(r *rand.Rand, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(r.NormFloat64())
	}
	return x
}

// padded returns a random matrix with a gap after each row.
func padded(r *rand.Rand, rows, cols int, transposed bool) Matrix {
	if transposed {
		rows, cols = cols, rows
	}
	stride := cols + r.IntN(4)
	return Matrix{rows, cols, stride, noise(r, rows*stride)}
}

func (o operand) at(i, j int) float64 {
	if o.transposed {
		i, j = j, i
	}
	return float64(o.Row(i)[j])
}

func near(t *testing.T, what string, got float32, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= tolerance) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

func packedBy(set func(*Packed, Matrix)) func(dst, a, b Matrix) {
	var p Packed
	return func(dst, a, b Matrix) {
		set(&p, b)
		MulPacked(dst, a, &p)
	}
}

func TestProducts(t *testing.T) {
	products := []struct {
		f           func(dst, a, b Matrix)
		ta, tb, add bool
	}{{Mul, false, false, false}, {MulT, false, true, false}, {TMul, true, false, false},
		{AddMul, false, false, true}, {AddMulT, false, true, true},
		{packedBy((*Packed).Set), false, false, false}, {packedBy((*Packed).SetT), false, true, false}}
	eachSet(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 1))
		shapes := [][3]int{{1, 1, 1}, {0, 3, 3}, {3, 0, 3}, {3, 3, 0}, {24, 256, 64}, {blockRows + 9, 20, 35}, {13, 2*blockDepth + 3, 33}}
		for range 20 {
			shapes = append(shapes, [3]int{1 + r.IntN(30), 1 + r.IntN(40), 1 + r.IntN(70)})
		}
		for _, s := range shapes {
			for n, p := range products {
				a, b := operand{padded(r, s[0], s[1], p.ta), p.ta, nil}, operand{padded(r, s[1], s[2], p.tb), p.tb, nil}
				dst := padded(r, s[0], s[2], false)
				before := slices.Clone(dst.Data)
				p.f(dst, a.Matrix, b.Matrix)
				what := fmt.Sprint("product ", n, " of shape ", s)
				for e, got := range dst.Data {
					i, j, want := e/dst.Stride, e%dst.Stride, float64(before[e])
					if j < dst.Cols && !p.add {
						want = 0
					}
					for k := 0; j < dst.Cols && k < s[1]; k++ {
						want += a.at(i, k) * b.at(k, j)
					}
					near(t, what, got, want, 1e-4)
				}
			}
		}
	})
}

func TestAssemblyProductsAgreeExactly(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	a, b := padded(r, 21, 700, false), padded(r, 45, 700, false)
	var first []float32
	eachSet(t, func(t *testing.T) {
		dst := NewMatrix(21, 45)
		MulT(dst, a, b)
		if first == nil {
			first = dst.Data
		} else if active.name != plain.name && !slices.Equal(first, dst.Data) {
			t.Error("rounds differently from", supported[0].name)
		}
	})
}

func TestTranspose(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(3, 3))
		for range 100 {
			a := padded(r, r.IntN(30), r.IntN(30), false)
			dst := padded(r, a.Cols, a.Rows, false)
			Transpose(dst, a)
			for i := range a.Rows {
				for j, v := range a.Row(i) {
					near(t, "element", dst.Row(j)[i], float64(v), 0)
				}
			}
		}
	})
}

func TestDotAndAxpy(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(4, 4))
		for _, n := range []int{0, 1, 7, 8, 9, 31, 32, 47, 3*dotRun + 5} {
			x, y := noise(r, n), noise(r, n+1)
			sum := slices.Clone(y)
			Axpy(sum[:n], -1.5, x)
			var want float64
			for i := range x {
				want += float64(x[i]) * float64(y[i])
				near(t, "axpy", sum[i], float64(y[i])-1.5*float64(x[i]), 1e-6)
			}
			near(t, "the element past the end", sum[n], float64(y[n]), 0)
			near(t, "dot", Dot(x, y[:n]), want, 2e-4)
		}
	})
}

func TestFIR(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(5, 5))
		for range 200 {
			n, step, taps := 1+r.IntN(150), 1+r.IntN(4), noise(r, 1+r.IntN(40))
			x := noise(r, (n-1)*step+len(taps))
			x = append(x, float32(math.NaN()))[:len(x)] // never to be read
			whole, blocks := make([]float32, n), make([]float32, n)
			FIR(whole, x, taps, step)
			for i, got := range whole {
				var want float64
				for j, tap := range taps {
					want += float64(tap) * float64(x[i*step+j])
				}
				near(t, "output", got, want, 2e-5)
			}
			cut := r.IntN(n)
			FIR(blocks[:cut], x, taps, step)
			FIR(blocks[cut:], x[cut*step:], taps, step)
			if !slices.Equal(whole, blocks) {
				t.Fatalf("filtering in two blocks changes the result (step %d, %d taps)", step, len(taps))
			}
		}
	})
}

func TestTanhSigmoidLogCosh(t *testing.T) {
	x := []float32{0, 1e-20, -1e-6, 50, -500}
	for v := float32(-12); v < 12; v += 0.0007 {
		x = append(x, v)
	}
	eachSet(t, func(t *testing.T) {
		tanh, sigmoid, slope := make([]float32, len(x)), make([]float32, len(x)), slices.Clone(x)
		Tanh(tanh, x)
		Sigmoid(sigmoid, x)
		got, want := LogCosh(slope, slope), 0.0
		for i, v := range x {
			exact := math.Tanh(float64(v))
			near(t, "tanh", tanh[i], exact, 3e-7*math.Abs(exact))
			near(t, "slope", slope[i], exact, 3e-7)
			near(t, "sigmoid", sigmoid[i], 1/(1+math.Exp(-float64(v))), 3e-7)
			want += math.Log(math.Cosh(float64(v)))
		}
		if math.Abs(got/want-1) > 1e-7 {
			t.Errorf("log cosh sums to %v, want %v", got, want)
		}
		odd := []float32{float32(math.NaN()), float32(math.Inf(1)), float32(math.Inf(-1))}
		if Tanh(odd, odd); !math.IsNaN(float64(odd[0])) || odd[1] != 1 || odd[2] != -1 {
			t.Errorf("tanh of NaN, +Inf and -Inf is %v", odd)
		}
	})
}

func TestWrongShapesPanic(t *testing.T) {
	square, short := NewMatrix(9, 9), Matrix{9, 9, 9, make([]float32, 80)}
	for name, call := range map[string]func(){
		"shape":      func() { Mul(NewMatrix(9, 8), square, square) },
		"short data": func() { Mul(NewMatrix(9, 9), square, short) },
		"length":     func() { Dot(square.Data, short.Data) },
		"filter":     func() { FIR(make([]float32, 40), short.Data, square.Row(0), 2) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}

func BenchmarkKernels(b *testing.B) {
	r := rand.New(rand.NewPCG(6, 6))
	x, y, out := noise(r, 1<<18), noise(r, 1<<18), make([]float32, 1<<18)
	eachSet(b, func(b *testing.B) {
		measure := func(name, unit string, work float64, f func()) {
			b.Run(name, func(b *testing.B) {
				for b.Loop() {
					f()
				}
				b.ReportMetric(work*float64(b.N)/b.Elapsed().Seconds()/1e9, unit)
			})
		}
		measure("Mul", "GFLOP/s", 2*128*256*1024, func() { Mul(View(128, 1024, out), View(128, 256, x), View(256, 1024, y)) })
		measure("MulT", "GFLOP/s", 2*64*64*2000, func() { MulT(View(64, 64, out), View(64, 2000, x), View(64, 2000, y)) })
		measure("FIR", "GFLOP/s", 2*4096*129, func() { FIR(out[:4096], x, y[:129], 1) })
		measure("Decimate", "GFLOP/s", 2*4096*129, func() { FIR(out[:4096], x, y[:129], 8) })
		measure("LogCosh", "Gvalue/s", 4096, func() { LogCosh(out[:4096], x[:4096]) })
	})
}
