package tree

import (
	"fmt"
	"math"
	"testing"
)

var nonProjective = kinds[:2]

// tryScaled reports whether the scaled path accepts p, and if so checks its
// answer against log space.
func tryScaled(t *testing.T, p *Problem) bool {
	t.Helper()
	got := &Distribution{size: p.N + 1, marginals: make([]float64, len(p.Arcs))}
	var g greedy
	if g.choose(p) != nil {
		return false
	}
	logZ, ok, err := new(matrixTree).sumScaled(t.Context(), p, &g, max(g.root, 1), got.marginals)
	if err != nil {
		t.Fatal(err)
	}
	if ok {
		got.logZ = logZ
		want := sumInLogSpace(t, p)
		checkDistribution(t, got, want.logZ, want.marginals, 1e-9)
	}
	return ok
}

func TestScaledSufficesForTraining(t *testing.T) {
	r := seeded(2)
	for _, k := range nonProjective {
		for _, n := range []int{1, 2, 7, 8, 9, 10, 25, 60, 130} {
			for _, span := range []float64{20, 50, 100} {
				for _, cycles := range []int{0, 1, n} {
					if !tryScaled(t, k.confident(r, n, span, cycles)) {
						t.Errorf("%s, %d words, span %v, %d cycles: needs log space", k.name, n, span, cycles)
					}
				}
			}
		}
	}
}

func TestHarmlessUnderflowStaysScaled(t *testing.T) {
	r := seeded(3)
	for _, k := range nonProjective {
		p := k.problem(40, func(h, m int) float64 {
			if h == m-1 || h > 0 && r.IntN(10) == 0 {
				return r.NormFloat64()
			}
			return -5000 * r.Float64()
		})
		if !tryScaled(t, p) {
			t.Errorf("%s: needs log space", k.name)
		}
	}
}

// TestScaledKnowsItsLimit uses scores around the point where weights run out of
// range: whatever the scaled path accepts must be right.
func TestScaledKnowsItsLimit(t *testing.T) {
	const trials = 1500
	r := seeded(4)
	for _, k := range nonProjective {
		accepted := 0
		for trial := range trials {
			n, spread := 3+r.IntN(20), 50+400*r.Float64()
			p := k.normal(r, n, spread)
			if trial%2 == 0 {
				p = k.confident(r, n, 2*spread, r.IntN(n))
			}
			if trial%3 == 0 {
				forbid(r, p, 0.5)
			}
			if tryScaled(t, p) {
				accepted++
			}
		}
		if accepted < trials/10 || accepted > trials*9/10 {
			t.Errorf("%s: %d of %d problems accepted, so the limit is not being tested", k.name, accepted, trials)
		}
	}
}

// TestNestedCycles has no small weight, but the only way to the root leaves one
// cycle after another, and the product of those chances underflows.
func TestNestedCycles(t *testing.T) {
	var s Solver
	for _, k := range nonProjective {
		for _, cost := range []float64{10, 60, 100, 200, 340} {
			for _, word := range [][]int{{0, 1, 2, 3, 4, 5, 6}, {0, 6, 5, 4, 3, 2, 1}, {0, 3, 6, 1, 5, 2, 4}} {
				arcs := map[[2]int]float64{{0, word[6]}: -cost, {word[2], word[1]}: 0}
				for i := 2; i <= 6; i++ {
					arcs[[2]int{word[1], word[i]}] = 0
					arcs[[2]int{word[i], word[i-1]}] = -cost
				}
				conform(t, &s, k.listed(6, arcs))
			}
		}
	}
}

// TestZeroPivot has words 3 and 4 out of reach of the others, so one of them
// must take the root although word 1 wants it more.
func TestZeroPivot(t *testing.T) {
	p := kinds[0].listed(4, map[[2]int]float64{
		{0, 1}: 9, {0, 3}: 0, {0, 4}: 1,
		{1, 2}: 1, {2, 1}: 1, {3, 4}: 2, {4, 3}: 2, {3, 2}: 0, {4, 1}: 0,
	})
	conform(t, new(Solver), p)
}

func TestLongSentencesAreNormalised(t *testing.T) {
	r := seeded(5)
	var s Solver
	for i, p := range []*Problem{
		kinds[0].confident(r, 1000, 100, 50),
		kinds[1].normal(r, 1000, 10),
		kinds[0].normal(r, 200, 10000),
		kinds[2].normal(r, 150, 10),
		kinds[3].normal(r, 150, 10000),
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			if testing.Short() && p.N > 200 {
				t.Skip("slow")
			}
			d, err := s.Sum(t.Context(), p)
			if err != nil {
				t.Fatal(err)
			}
			checkNormalised(t, d)
			if roots := total(d.Marginals()[:p.N+1]); !p.ManyRoots && !near(roots, 1, 1e-9) {
				t.Errorf("the root's marginals sum to %v", roots)
			}
		})
	}
}

func checkNormalised(t *testing.T, d *Distribution) {
	t.Helper()
	if math.IsNaN(d.LogZ()) || math.IsInf(d.LogZ(), 0) {
		t.Fatalf("log Z = %v", d.LogZ())
	}
	for m := 1; m < d.size; m++ {
		sum := 0.0
		for h := range d.size {
			sum += d.Marginal(h, m)
		}
		if !near(sum, 1, 1e-9) {
			t.Fatalf("the marginals of word %d sum to %v", m, sum)
		}
	}
}
