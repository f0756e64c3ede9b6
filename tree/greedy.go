package tree

// No tree can beat giving every word its own best head, so when those heads form
// a tree of the kind wanted, the search is over. With a trained model they
// usually do.

import "fmt"

type greedy struct {
	heads  []int
	scores []float64 // scores[m] is that of the arc heads[m]→m
	seen   []int
}

// choose finds every word's best head, the leftmost of equals.
func (g *greedy) choose(p *Problem) error {
	g.chooseFrom(p, 0)
	for m := 1; m <= p.N; m++ {
		if g.heads[m] < 0 {
			return fmt.Errorf("%w: word %d has no allowed head", ErrNoTree, m)
		}
	}
	return nil
}

// chooseFrom is choose among the heads from first on. A word that has none gets
// head -1 and score -Inf.
func (g *greedy) chooseFrom(p *Problem, first int) {
	size := p.N + 1
	g.heads, g.scores = resize(g.heads, size), resize(g.scores, size)
	heads, scores := g.heads[:size], g.scores[:size]
	fill(heads, -1)
	fill(scores, negInf)
	for h := first; h < size; h++ {
		for m, score := range row(p.Arcs, size, h) {
			if score > scores[m] && m != h {
				heads[m], scores[m] = h, score
			}
		}
	}
	heads[0], scores[0] = -1, 0
}

// isTree reports whether the chosen heads form a tree that p allows.
func (g *greedy) isTree(p *Problem) bool {
	if !p.ManyRoots && countRoots(g.heads) > 1 {
		return false
	}
	g.seen = resize(g.seen, len(g.heads))
	if hasCycle(g.heads, g.seen) {
		return false
	}
	return !p.Projective || !hasCrossing(g.heads)
}
