package tree

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

// TestLazyLabelsMatchEager goes past the sizes that can be enumerated, to
// problems that take many rounds.
func TestLazyLabelsMatchEager(t *testing.T) {
	forEachKind(t, func(t *testing.T, k kind) {
		r := seeded(6)
		var s Solver
		for _, n := range []int{10, 30, 90} {
			for _, spread := range []float64{0, 0.1, 1, 10} {
				p := k.normal(r, n, spread)
				label(p, 10, r.NormFloat64)
				want, err := s.Best(t.Context(), &Problem{N: n, Arcs: withBestLabels(p), Projective: k.projective, ManyRoots: k.manyRoots})
				if err != nil {
					t.Fatal(err)
				}
				got, _, err := bestCountingLabels(t, &s, p)
				if err != nil {
					t.Fatal(err)
				}
				checkTree(t, p, got, want.Score, 1e-9)
			}
		}
	})
}

func TestConfidentModelsAskFewLabels(t *testing.T) {
	forEachKind(t, func(t *testing.T, k kind) {
		const sentences, n = 50, 30
		r := seeded(7)
		var s Solver
		asked := 0
		for i := range sentences {
			p := k.confident(r, n, 40, i%2)
			labelAlike(p, 0.9)
			_, calls, err := bestCountingLabels(t, &s, p)
			if err != nil {
				t.Fatal(err)
			}
			asked += calls
		}
		if perWord := float64(asked) / (sentences * n); perWord > 1.2 {
			t.Errorf("asked for labels %.2f times a word", perWord)
		}
	})
}

func TestArcWithoutLabelsIsForbidden(t *testing.T) {
	forEachKind(t, func(t *testing.T, k kind) {
		p := k.listed(2, map[[2]int]float64{{0, 1}: 9, {0, 2}: 0, {1, 2}: 5, {2, 1}: 0})
		p.NumLabels = 1
		p.Labels = func(h, m int, logp []float64) {
			logp[0] = 0
			if h == 0 && m == 1 {
				logp[0] = negInf
			}
		}
		var s Solver
		if got, err := s.Best(t.Context(), p); err != nil || !slices.Equal(got.Heads, []int{-1, 2, 0}) {
			t.Errorf("got %v, %v", got, err)
		}
		p.Arcs[2*3+1] = negInf
		if _, err := s.Best(t.Context(), p); !errors.Is(err, ErrNoTree) || !strings.Contains(err.Error(), "word 1") {
			t.Errorf("got %v, want ErrNoTree for word 1", err)
		}
	})
}
