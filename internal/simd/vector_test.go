package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// againstPortable runs call on five random slices, the first of them times as
// long as the others, and wants the portable set's effect on all of them.
func againstPortable(t *testing.T, rng *rand.Rand, n, times int, spread float64, call func(v [][]float32) float64) {
	t.Helper()
	var got, want [][]float32
	for _, length := range []int{times * n, n, n, n, n} {
		x := guarded(t, rng, length, spread)
		got, want = append(got, x), append(want, slices.Clone(x))
	}
	set := active
	active = portable
	wantResult := call(want)
	active = set
	// Errors grow with the operands, which some kernels multiply together.
	tolerance := 2e-6 * max(1, spread*spread)
	if result := call(got); !near(result, wantResult, 10*tolerance) {
		t.Fatalf("length %d: result %g, want %g", n, result, wantResult)
	}
	for i := range got {
		for j := range got[i] {
			if !near(float64(got[i][j]), float64(want[i][j]), tolerance) {
				t.Fatalf("length %d: slice %d has %g at %d, want %g", n, i, got[i][j], j, want[i][j])
			}
		}
	}
}

func TestVectorKernelsAgainstPortable(t *testing.T) {
	kernels := map[string]func(v [][]float32) float64{
		"Axpy":          func(v [][]float32) float64 { Axpy(v[0], v[1], -0.7); return 0 },
		"AddHalves":     func(v [][]float32) float64 { AddHalves(v[0], Halves(v[1])); return 0 },
		"Scale":         func(v [][]float32) float64 { Scale(v[0], 1.5); return 0 },
		"Times":         func(v [][]float32) float64 { Times(v[0], v[1], v[2]); return 0 },
		"TimesAdd":      func(v [][]float32) float64 { TimesAdd(v[0], v[1], v[2]); return 0 },
		"Dot":           func(v [][]float32) float64 { return float64(Dot(v[0], v[1])) },
		"Softmax":       func(v [][]float32) float64 { return Softmax(v[0], v[1]) },
		"LeakyReLU":     func(v [][]float32) float64 { LeakyReLU(v[0], 0.1); return 0 },
		"LeakyReLUGrad": func(v [][]float32) float64 { LeakyReLUGrad(v[0], v[1], 0.1); return 0 },
		"Adam": func(v [][]float32) float64 {
			Times(v[3], v[3], v[3])
			Adam(v[0], v[1], v[2], v[3], AdamStep{GradScale: 0.5, Beta1: 0.9, Beta2: 0.8, Epsilon: 0.01, Rate: 0.3, Keep: 0.7})
			return 0
		},
	}
	for name, call := range kernels {
		t.Run(name, func(t *testing.T) {
			eachSet(t, func(t *testing.T, rng *rand.Rand) {
				for _, n := range []int{1, 15, 16, 17, 48, 133} {
					againstPortable(t, rng, n, 1, 1, call)
				}
			})
		})
	}
}

func TestLSTMAgainstPortable(t *testing.T) {
	eachSet(t, func(t *testing.T, rng *rand.Rand) {
		for _, spread := range []float64{0.01, 1, 5} {
			for _, n := range []int{16, 48, 128} {
				againstPortable(t, rng, n, Gates, spread, func(v [][]float32) float64 {
					LSTM(v[0], v[1], v[2], v[3])
					return 0
				})
				againstPortable(t, rng, n, Gates, spread, func(v [][]float32) float64 {
					LSTM(v[0], v[1], v[2], make([]float32, n))
					LSTMGrad(v[0], v[1], v[2], v[3], v[4])
					return 0
				})
			}
		}
	})
}

func TestGatesSaturate(t *testing.T) {
	eachSet(t, func(t *testing.T, _ *rand.Rand) {
		for _, c := range []struct{ sum, out float32 }{{1e30, 0.5}, {200, 0.5}, {-200, 0}, {-1e30, 0}} {
			gates := slices.Repeat([]float32{c.sum}, Gates*Lanes)
			cell, out := make([]float32, Lanes), make([]float32, Lanes)
			LSTM(gates, slices.Repeat([]float32{0.5}, Lanes), cell, out)
			if !near(float64(out[0]), float64(c.out), 1e-6) {
				t.Errorf("gates of %g give %g, want %g", c.sum, out[0], c.out)
			}
		}
	})
}

func TestSoftmaxKeepsSmallShares(t *testing.T) {
	eachSet(t, func(t *testing.T, _ *rand.Rand) {
		x, sum := make([]float32, 2*Lanes), 0.0
		for i := range x {
			x[i] = 1000 - 2*float32(i)
			if i == 3 {
				x[i] = float32(math.Inf(-1))
			}
			sum += math.Exp(float64(x[i]) - 1000)
		}
		p := make([]float32, len(x))
		if got := Softmax(p, x); !near(got-1000, math.Log(sum), 1e-6) {
			t.Errorf("log sum %g, want %g", got, 1000+math.Log(sum))
		}
		for i := range x {
			if want := math.Exp(float64(x[i])-1000) / sum; math.Abs(float64(p[i])-want) > 1e-5*want+1e-30 {
				t.Errorf("share %d is %g, want %g", i, p[i], want)
			}
		}
	})
}

func TestAdamByHand(t *testing.T) {
	w, grad, mean, square := []float32{2}, []float32{8}, []float32{2}, []float32{0}
	Adam(w, grad, mean, square, AdamStep{GradScale: 0.5, Beta1: 0.5, Beta2: 0.75, Epsilon: 1, Rate: 0.25, Keep: 0.5})
	if got, want := []float32{w[0], grad[0], mean[0], square[0]}, []float32{0.75, 0, 3, 4}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
