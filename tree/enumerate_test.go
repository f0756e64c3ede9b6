package tree

// The brute-force twin of the package. It shares no code with it.

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sync"
)

const maxEnumerated = 6

// A shape is a tree without scores.
type shape struct {
	heads      []int
	roots      int
	projective bool
	parts      []Part // of every kind
}

// descends reports whether following heads from m reaches ancestor.
func descends(heads []int, m, ancestor int) bool {
	for range heads {
		if m == ancestor || m == 0 {
			break
		}
		m = heads[m]
	}
	return m == ancestor
}

// shapeOf describes heads, and reports whether they form a tree.
func shapeOf(heads []int) (shape, bool) {
	s := shape{heads: heads, projective: true}
	for m := 1; m < len(heads); m++ {
		h := heads[m]
		if !descends(heads, m, 0) {
			return s, false
		}
		if h == 0 {
			s.roots++
		}
		for between := min(h, m) + 1; between < max(h, m); between++ {
			s.projective = s.projective && descends(heads, between, h)
		}
	}
	return s, true
}

func (s shape) suits(p *Problem) bool {
	return (s.projective || !p.Projective) && (s.roots <= 1 || p.ManyRoots)
}

// partsOf finds a tree's parts of every kind, by looking around each arc.
func partsOf(heads []int) (parts []Part) {
	for m := 1; m < len(heads); m++ {
		h := heads[m]
		// inward returns the next dependent of h from x towards h, or h.
		inward := func(x int) int {
			for x != h {
				if x += cmp.Compare(h, x); heads[x] == h {
					break
				}
			}
			return x
		}
		s, outermost := inward(m), true
		for x := range heads {
			outermost = outermost && (heads[x] != h || (x-m)*(m-h) <= 0)
		}
		parts = append(parts, Part{Kind: Sibling, Head: h, Sibling: s, Dependent: m})
		if s != h {
			parts = append(parts, Part{Kind: TriSibling, Head: h, Inner: inward(s), Sibling: s, Dependent: m})
		}
		for i, kinds := range [][2]Kind{{Grandchild, GrandSibling}, {OuterGrandchild, OuterGrandSibling}} {
			if h != 0 && (i == 0 || outermost) {
				parts = append(parts, Part{Kind: kinds[0], Grandparent: heads[h], Head: h, Dependent: m},
					Part{Kind: kinds[1], Grandparent: heads[h], Head: h, Sibling: s, Dependent: m})
			}
		}
	}
	return parts
}

// sumParts adds up the scores of those parts that count for p.
func sumParts(p *Problem, parts []Part) (sum float64) {
	if p.Kinds == 0 {
		return 0
	}
	scores := make([]float64, len(parts))
	p.Parts(parts, scores)
	for i, part := range parts {
		if part.Kind&p.Kinds != 0 {
			sum += scores[i]
		}
	}
	return sum
}

// allShapes lists every tree, by number of words.
var allShapes = sync.OnceValue(func() (shapes [maxEnumerated + 1][]shape) {
	for n := range shapes {
		heads := make([]int, n+1)
		heads[0] = -1
		var choose func(m int)
		choose = func(m int) {
			if m <= n {
				for heads[m] = 0; heads[m] <= n; heads[m]++ {
					choose(m + 1)
				}
			} else if s, ok := shapeOf(slices.Clone(heads)); ok {
				s.parts = partsOf(s.heads)
				shapes[n] = append(shapes[n], s)
			}
		}
		choose(1)
	}
	return shapes
})

// scoredTrees yields each tree that p allows, and its score.
func scoredTrees(p *Problem, arcs []float64) iter.Seq2[shape, float64] {
	return func(yield func(shape, float64) bool) {
		for _, s := range allShapes()[p.N] {
			if !s.suits(p) {
				continue
			}
			score := 0.0
			for m := 1; m <= p.N; m++ {
				score += arcs[s.heads[m]*(p.N+1)+m]
			}
			if !math.IsInf(score, -1) {
				score += sumParts(p, s.parts)
			}
			if !math.IsInf(score, -1) && !yield(s, score) {
				return
			}
		}
	}
}

// withBestLabels returns p's arc scores, each plus that of its best label.
func withBestLabels(p *Problem) []float64 {
	arcs := slices.Clone(p.Arcs)
	if p.Labels == nil {
		return arcs
	}
	logp := make([]float64, p.NumLabels)
	for arc := range arcs {
		if h, m := arc/(p.N+1), arc%(p.N+1); m != 0 && m != h {
			p.Labels(h, m, logp)
			arcs[arc] += slices.Max(logp)
		}
	}
	return arcs
}

// enumerateBest returns the best score under arcs, or -Inf if there is no tree.
func enumerateBest(p *Problem, arcs []float64) float64 {
	best := math.Inf(-1)
	for _, score := range scoredTrees(p, arcs) {
		best = max(best, score)
	}
	return best
}

func enumerateSum(p *Problem) (logZ float64, marginals []float64) {
	best, z := enumerateBest(p, p.Arcs), 0.0
	marginals = make([]float64, len(p.Arcs))
	for s, score := range scoredTrees(p, p.Arcs) {
		weight := math.Exp(score - best)
		z += weight
		for m := 1; m <= p.N; m++ {
			marginals[s.heads[m]*(p.N+1)+m] += weight
		}
	}
	for arc := range marginals {
		marginals[arc] /= z
	}
	return best + math.Log(z), marginals
}
