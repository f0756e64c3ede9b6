package tree

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
)

func solve(t *testing.T, s *Solver, p *Problem) (Tree, *Distribution) {
	t.Helper()
	best, bestErr := s.Best(t.Context(), p)
	d, sumErr := s.Sum(t.Context(), p)
	if err := errors.Join(bestErr, sumErr); err != nil {
		t.Fatal(err)
	}
	return best, d
}

func TestTwoWords(t *testing.T) {
	twoRoots := map[[2]int]float64{{0, 1}: 9, {0, 2}: 8, {1, 2}: 3, {2, 1}: 1}
	cycle := map[[2]int]float64{{0, 1}: 2, {0, 2}: 1, {1, 2}: 10, {2, 1}: 10}
	forEachKind(t, func(t *testing.T, k kind) {
		check := func(arcs map[[2]int]float64, score float64, heads ...int) {
			if got, _ := solve(t, new(Solver), k.listed(2, arcs)); !slices.Equal(got.Heads[1:], heads) || got.Score != score {
				t.Errorf("%v: got %v, want heads %v and score %v", arcs, got, heads, score)
			}
		}
		check(cycle, 12, 0, 1)
		if k.manyRoots {
			check(twoRoots, 17, 0, 0)
		} else {
			check(twoRoots, 12, 0, 1)
		}
	})
}

func TestLargeEqualScores(t *testing.T) {
	_, d := solve(t, new(Solver), kinds[0].uniform(3, 1e6))
	const third = 1.0 / 3
	checkDistribution(t, d, 3e6+math.Log(9), []float64{
		0, third, third, third,
		0, 0, third, third,
		0, third, 0, third,
		0, third, third, 0,
	}, 1e-9)
}

// TestTreeCounts uses Cayley's formula and, for projective trees, the counts of
// ternary trees: 7 and 12 for three words.
func TestTreeCounts(t *testing.T) {
	logChoose := func(n, k float64) (sum float64) {
		for i := 0.0; i < k; i++ {
			sum += math.Log((n - i) / (k - i))
		}
		return sum
	}
	var s Solver
	for _, words := range []int{1, 2, 3, 4, 10, 100} {
		n := float64(words)
		for i, want := range []float64{
			(n - 1) * math.Log(n),
			(n - 1) * math.Log(n+1),
			logChoose(3*n-2, n-1) - math.Log(n),
			logChoose(3*n, n) - math.Log(2*n+1),
		} {
			if _, d := solve(t, &s, kinds[i].uniform(words, 0)); !near(d.LogZ(), want, 1e-9) {
				t.Errorf("%s, %d words: %v trees, want %v", kinds[i].name, words, math.Exp(d.LogZ()), math.Exp(want))
			}
		}
	}
}

// TestFiniteMasks forbids arcs with a huge constant, as many models do. That
// must not cost the other scores their digits.
func TestFiniteMasks(t *testing.T) {
	forEachKind(t, func(t *testing.T, k kind) {
		r := seeded(8)
		var s Solver
		for range 300 {
			p := k.normal(r, 2+r.IntN(4), 3)
			forbid(r, p, 0.5)
			if enumerateBest(p, p.Arcs) == negInf {
				continue
			}
			for arc, score := range p.Arcs {
				p.Arcs[arc] = max(score, -1e30)
			}
			conformWithin(t, &s, p, 1e-9)
		}
	})
}

// TestHugeScores goes to where scores have no digits after the point, and the
// results can only be asked to be well formed.
func TestHugeScores(t *testing.T) {
	forEachKindAndChart(t, func(t *testing.T, k kind) {
		r := seeded(9)
		var s Solver
		for _, spread := range []float64{1e12, 1e16, 1e18, 1e30, 1e299} {
			for range 50 {
				p := k.withParts(k.normal(r, 2+r.IntN(12), spread), func() float64 { return spread * r.NormFloat64() })
				best, d := solve(t, &s, p)
				checkTree(t, p, best, d.LogZ(), 1e-9*spread)
				checkNormalised(t, d)
			}
		}
	})
}

// TestBestIsTheLimitOfSum checks the two algorithms against each other past the
// sizes that can be enumerated: with scores far apart, one tree has all the mass.
func TestBestIsTheLimitOfSum(t *testing.T) {
	forEachKindAndChart(t, func(t *testing.T, k kind) {
		r := seeded(10)
		var s Solver
		for n := 7; n < 70; n += 3 {
			p := k.normal(r, n, 1e6)
			if forbid(r, p, 0.1); k.mixes != nil {
				p = k.pruned(r, n, 6, 1e6)
			}
			best, d := solve(t, &s, p)
			checkTree(t, p, best, d.LogZ(), 1e-3)
			for m := 1; m <= n; m++ {
				if got := d.Marginal(best.Heads[m], m); !near(got, 1, 1e-9) {
					t.Fatalf("%d words: the best head of word %d has marginal %v", n, m, got)
				}
			}
		}
	})
}

func TestResultsOutliveOtherCalls(t *testing.T) {
	forEachKindAndChart(t, func(t *testing.T, k kind) {
		r := seeded(11)
		p, other := k.withParts(k.normal(r, 9, 3), r.NormFloat64), k.withParts(k.normal(r, 9, 3), r.NormFloat64)
		label(p, 4, r.NormFloat64)
		label(other, 4, r.NormFloat64)
		want, wantSum := solve(t, new(Solver), p)

		var s Solver
		best, d := solve(t, &s, p)
		checkTree(t, p, best, want.Score, 1e-9)
		kept := best.Clone()
		if _, err := s.Best(t.Context(), other); err != nil {
			t.Fatal(err)
		}
		checkTree(t, p, kept, want.Score, 1e-9)
		checkDistribution(t, d, wantSum.LogZ(), wantSum.Marginals(), 0)
	})
}

func TestMarginalOfNoArc(t *testing.T) {
	_, d := solve(t, new(Solver), kinds[0].uniform(2, 0))
	for _, arc := range [][2]int{{-1, 1}, {1, -1}, {3, 1}, {0, 5}} {
		if got := d.Marginal(arc[0], arc[1]); got != 0 {
			t.Errorf("marginal of %v = %v", arc, got)
		}
	}
}

// countdown is a context that is cancelled after it has been asked enough times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

// TestCancellation cancels a call at each point where it looks.
func TestCancellation(t *testing.T) {
	forEachKindAndChart(t, func(t *testing.T, k kind) {
		r := seeded(12)
		var s Solver
		for _, p := range []*Problem{k.normal(r, 6, 0.1), k.twoCycles()} {
			label(k.withParts(p, r.NormFloat64), 3, r.NormFloat64)
			for name, call := range map[string]func(context.Context) error{
				"Best": func(ctx context.Context) error { _, err := s.Best(ctx, p); return err },
				"Sum":  func(ctx context.Context) error { _, err := s.Sum(ctx, p); return err },
			} {
				whole := &countdown{t.Context(), math.MaxInt}
				err := call(whole)
				looks := math.MaxInt - whole.left
				if err != nil || looks <= p.N {
					t.Fatalf("%s looked at its context %d times, and gave %v", name, looks, err)
				}
				for left := range looks {
					if err := call(&countdown{t.Context(), left}); !errors.Is(err, context.Canceled) {
						t.Fatalf("%s cancelled at look %d gave %v", name, left, err)
					}
				}
			}
			conform(t, &s, p)
		}
	})
}

func TestWarmSolverDoesNotAllocate(t *testing.T) {
	forEachKindAndChart(t, func(t *testing.T, k kind) {
		r := seeded(13)
		problems := []*Problem{k.normal(r, 20, 0.1), k.twoCycles(), k.normal(r, 12, 3), k.confident(r, 20, 40, 0)}
		labelAlike(problems[0], 0.03)
		labelAlike(problems[3], 0.9)
		for _, p := range problems {
			k.withParts(p, r.NormFloat64)
		}
		var s Solver
		if allocs := testing.AllocsPerRun(2, func() {
			for _, p := range problems {
				_, d := solve(t, &s, p)
				if err := d.PartMarginals(t.Context(), func([]Part, []float64) {}); err != nil {
					t.Fatal(err)
				}
			}
		}); allocs > 0 {
			t.Errorf("%v allocations", allocs)
		}
	})
}

func TestProjective(t *testing.T) {
	for _, c := range []struct {
		heads []int
		want  bool
	}{
		{nil, true},
		{[]int{-1, 2, 0, 2}, true},
		{[]int{-1, 3, 0, 2}, false}, // over the root's arc
		{[]int{-1, 0, 4, 1, 1}, false},
		{[]int{-1, 3, -1, 0}, true},
		{[]int{-1, 3, 9, 0, 4}, true},
	} {
		if got := (Tree{Heads: c.heads}).Projective(); got != c.want {
			t.Errorf("Projective(%v) = %v", c.heads, got)
		}
	}
}
