//go:build amd64 && !purego

package simd

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"
)

func TestFlushDenormals(t *testing.T) {
	halve := func() float32 {
		x := []float32{0x1p-126}
		Scale(x, 0.5)
		return x[0]
	}
	FlushDenormals(func() {
		if got := halve(); got != 0 {
			t.Errorf("got %g while flushing, want 0", got)
		}
	})
	if halve() == 0 {
		t.Error("still flushing afterwards")
	}
}

// BenchmarkProduct reports each product's speed, and its share of the core's
// peak. The two are timed in turn, so that both see the same clock speed.
func BenchmarkProduct(b *testing.B) {
	peak, lanes := peakAVX2, 8
	switch active {
	case portable:
		b.Skip("the portable kernels have no peak to measure")
	case avx512:
		peak, lanes = peakAVX512, 16
	}
	rng := rand.New(rand.NewPCG(1, 2))
	random := func(rows, cols int) Matrix {
		m := Dense(rows, cols, make([]float32, rows*cols))
		for i := range m.Data {
			m.Data[i] = rng.Float32() - 0.5
		}
		return m
	}
	for _, s := range [][3]int{{1024, 1024, 1024}, {600, 256, 512}, {48, 128, 512}, {4, 128, 512}} {
		b.Run(fmt.Sprintf("%dx%dx%d", s[0], s[1], s[2]), func(b *testing.B) {
			a, dst := random(s[0], s[1]), random(s[0], s[2])
			var right Packed
			right.Pack(random(s[1], s[2]))
			multiplyAdds := s[0] * s[1] * s[2]
			var productTime, peakTime time.Duration
			for b.Loop() {
				start := time.Now()
				Mul(dst, a, &right, nil)
				middle := time.Now()
				peak(multiplyAdds / (12 * lanes))
				productTime, peakTime = productTime+middle.Sub(start), peakTime+time.Since(middle)
			}
			flops := 2 * float64(multiplyAdds) * float64(b.N)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(flops/productTime.Seconds()/1e9, "GFLOP/s")
			b.ReportMetric(flops/peakTime.Seconds()/1e9, "peak-GFLOP/s")
			b.ReportMetric(100*peakTime.Seconds()/productTime.Seconds(), "%peak")
		})
	}
}
