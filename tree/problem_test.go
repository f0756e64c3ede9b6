package tree

import (
	"errors"
	"math"
	"strings"
	"testing"
)

func TestBadProblems(t *testing.T) {
	forEachKind(t, func(t *testing.T, k kind) {
		with := func(change func(*Problem)) *Problem {
			p := k.uniform(3, 0)
			change(p)
			return p
		}
		for _, c := range []struct {
			p      *Problem
			want   string
			noTree bool
		}{
			{nil, "nil", false},
			{&Problem{}, "1×1", false},
			{with(func(p *Problem) { p.N = -1 }), "negative", false},
			{with(func(p *Problem) { p.N = 2 }), "3×3 arc scores, not 16", false},
			{with(func(p *Problem) { p.N = 4 }), "5×5 arc scores, not 16", false},
			{with(func(p *Problem) { p.N = 7000 }), "1 GB", false},
			{with(func(p *Problem) { p.N = math.MaxInt }), "1 GB", false},
			{with(func(p *Problem) { p.Arcs[2*4+3] = math.NaN() }), "arc 2→3 has score NaN", false},
			{with(func(p *Problem) { p.Arcs[0*4+1] = math.Inf(1) }), "arc 0→1 has score +Inf", false},
			{with(func(p *Problem) { p.Arcs[3*4+1] = -math.MaxFloat64 }), "arc 3→1", false},
			{with(func(p *Problem) { labelAlike(p, 0.5); p.NumLabels = 0 }), "labels, not 0", false},
			{with(func(p *Problem) { labelAlike(p, 0.5); p.NumLabels = math.MaxInt }), "labels, not", false},
			{with(func(p *Problem) { p.Arcs[2], p.Arcs[4+2], p.Arcs[12+2] = negInf, negInf, negInf }), "word 2", true},
			{with(func(p *Problem) { fill(p.Arcs[:4], negInf) }), "form no", true},
			{k.listed(3, map[[2]int]float64{{0, 1}: 0, {2, 3}: 0, {3, 2}: 0}), "form no", true},
		} {
			var s Solver
			_, bestErr := s.Best(t.Context(), c.p)
			_, sumErr := s.Sum(t.Context(), c.p)
			for _, err := range []error{bestErr, sumErr} {
				if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, ErrNoTree) != c.noTree {
					t.Errorf("got %v, want an error with %q (ErrNoTree: %v)", err, c.want, c.noTree)
				}
			}
		}
	})
}

func TestTwoWordsNeedTheRoot(t *testing.T) {
	p := kinds[0].listed(3, map[[2]int]float64{{0, 1}: 0, {1, 2}: 0, {0, 3}: 0})
	if _, err := new(Solver).Best(t.Context(), p); !errors.Is(err, ErrNoTree) || !strings.Contains(err.Error(), "words 1 and 3") {
		t.Errorf("got %v", err)
	}
}

func TestBadLabels(t *testing.T) {
	for _, logp := range [][]float64{{0, math.NaN()}, {-1, 1e-9}, {0, math.Inf(1)}, {negInf, -math.MaxFloat64}, {0}} {
		p := kinds[0].uniform(1, 0)
		p.NumLabels = 2
		p.Labels = func(_, _ int, out []float64) { copy(out, logp) }
		if _, err := new(Solver).Best(t.Context(), p); err == nil || !strings.Contains(err.Error(), "label 1 of arc 0→1") {
			t.Errorf("%v: got %v", logp, err)
		}
	}
}
