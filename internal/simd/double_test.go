package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestExp(t *testing.T) {
	eachSet(t, func(t *testing.T, rng *rand.Rand) {
		const floor = -350
		x := []float64{0, math.Inf(-1), floor, floor - 1e-9, -1e300, -1e-300, 700, -0.5 * math.Ln2}
		for range 1000 * Doubles {
			x = append(x, -math.Exp(6*rng.Float64())*rng.Float64())
		}
		got := append(slices.Clone(x), guardValue)
		Exp(got[:len(x)], floor)
		for i, v := range x {
			if want := math.Exp(v); v < floor && got[i] != 0 || v >= floor && !near(got[i]/want, 1, 1e-15) {
				t.Fatalf("exp(%v) = %v, want %v", v, got[i], want)
			}
		}
		if got[len(x)] != guardValue {
			t.Error("it wrote outside the slice")
		}
	})
}

// Small whole numbers make every sum exact. The table's margins are its guard cells.
func TestTableKernels(t *testing.T) {
	eachSet(t, func(t *testing.T, rng *rand.Rand) {
		random := func(n int) []float64 {
			x := make([]float64, n)
			for i := range x {
				x[i] = float64(rng.IntN(19) - 9)
			}
			return x
		}
		for range 50 {
			rows, cols := rng.IntN(7), Doubles*rng.IntN(4)
			stride := cols + 3
			table, a, x, byRow, byColumn := random((rows+1)*stride), random(rows), random(cols), random(rows+1), random(cols+1)
			wantTable, wantRow, wantColumn := slices.Clone(table), slices.Clone(byRow), slices.Clone(byColumn)
			clear(wantRow[:rows])
			for j := range rows {
				for i := range cols {
					wantRow[j] += table[j*stride+i] * x[i]
					wantColumn[i] += table[j*stride+i] * a[j]
					wantTable[j*stride+i] += a[j] * x[i]
				}
			}
			BothProducts(table, stride, a, x, byRow, byColumn)
			AddOuter(table, stride, a, x)
			if !slices.Equal(table, wantTable) || !slices.Equal(byRow, wantRow) || !slices.Equal(byColumn, wantColumn) {
				t.Fatalf("wrong for %d×%d", rows, cols)
			}
		}
	})
}
