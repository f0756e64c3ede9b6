package tree

// Z for non-projective trees is the determinant of a Laplacian matrix (Tutte's
// matrix-tree theorem; McDonald and Satta 2007, sections 3.2 and 3.3). Ordinary
// elimination subtracts from the diagonal what was summed into it, and loses
// every digit when the scores favour a cycle. Following Grassmann, Taksar and
// Heyman (1985), this one has no diagonal, and only adds, multiplies and divides.
//
// Words are removed one at a time, from position N down to 1. With w(i,j) the
// weight of head i for dependent j, removing k passes its dependents on to its
// heads:
//
//	pivot(k)   = Σ w(i,k) over the nodes i < k
//	share(i,k) = w(i,k) / pivot(k)
//	w(i,j)    += share(i,k) · w(k,j)     for i, j < k
//
// Invariant: Z is the product of the pivots so far and the Z of the graph that
// remains. The marginals are the gradient of log Z, found by undoing the steps.
//
// With one root, Z is the part of that product that is linear in the root's
// weights, so the root is left out of every pivot but the last. An earlier pivot
// is then zero if no remaining word can reach k, and such a k must go last.
//
// The elimination exists twice: on weights, which is fast (scaled.go), and on
// their logarithms, which cannot underflow (logspace.go).

import (
	"context"
	"math"
)

const matrixTreeTables = 2

type matrixTree struct {
	size      int
	manyRoots bool
	last      int // the word removed last; it trades places with word 1

	// Row j of these tables is for the dependent at position j, so that the inner
	// loops are contiguous. Once j is removed, its row of weights holds
	// share(i,j) for i < j, and for k > j, w(k,j) as it was when k was removed.
	weights  []float64
	gradient []float64 // of log Z with respect to w

	pivots []float64
	work   []float64 // three rows
	greedy greedy
}

// sum returns log Z and sets the marginals, for a problem in which every word
// has an allowed head.
func (t *matrixTree) sum(ctx context.Context, p *Problem, marginals []float64) (float64, error) {
	logZ, ok, err := t.sumScaled(ctx, p, marginals)
	if ok || err != nil {
		return logZ, err
	}
	return t.sumLogs(ctx, p, marginals)
}

// load prepares for p. It sets shifted to p's scores, moved so that none is
// positive and each word's best is 0, and returns what that takes from the
// score of every tree.
func (t *matrixTree) load(p *Problem, shifted []float64) (offset float64) {
	size := p.N + 1
	t.size, t.manyRoots, t.last = size, p.ManyRoots, 1
	t.weights = resize(t.weights, size*size)
	t.gradient = resize(t.gradient, size*size)
	t.pivots = resize(t.pivots, size)
	t.work = resize(t.work, 3*size)

	t.greedy.chooseFrom(p, t.firstHead(size))
	best := t.greedy.scores
	shift(shifted, p.Arcs, best)
	if p.ManyRoots {
		return total(best)
	}

	// Every tree has just one root arc, so those can be shifted again, together.
	// The word that most prefers the root is likely to be the ancestor of the
	// rest, and removing it last keeps the pivots large.
	roots := shifted[:size]
	for m := 2; m < size; m++ {
		if roots[m] > roots[t.last] {
			t.last = m
		}
	}
	lead := roots[t.last]
	for m := range roots {
		if math.IsInf(lead, 0) {
			roots[m] = negInf // the last word has no other head, or none has the root
		} else {
			roots[m] -= lead
		}
	}
	if lead > negInf {
		roots[t.last] = 0
	}
	// The last word's two shifts come to its root score. Adding them up instead
	// would lose that score if its other heads were masked by a huge constant.
	best[t.last] = p.Arcs[t.last]
	return total(best)
}

// firstHead returns the first position that counts towards pivot k.
func (t *matrixTree) firstHead(k int) int {
	if t.manyRoots || k == 1 {
		return 0
	}
	return 1
}

// position maps a node to its position, and a position to its node.
func (t *matrixTree) position(node int) int {
	switch node {
	case 1:
		return t.last
	case t.last:
		return 1
	}
	return node
}

// An eliminator removes every word. It returns 0, or the position at which it
// stopped because the pivot was too small.
type eliminator func(*matrixTree, context.Context) (stuck int, err error)

// eliminate runs remove on arcs, which are laid out like Problem.Arcs, and
// reports whether it finished.
func (t *matrixTree) eliminate(ctx context.Context, arcs []float64, remove eliminator) (bool, error) {
	for retried := false; ; retried = true {
		for j := 1; j < t.size; j++ {
			weights, m := row(t.weights, t.size, j), t.position(j)
			for h := range weights {
				weights[h] = arcs[h*t.size+m]
			}
			weights[1], weights[t.last] = weights[t.last], weights[1]
		}
		stuck, err := remove(t, ctx)
		if err != nil {
			return false, err
		}
		// Only one word can go last, so a second try is the final one.
		if stuck <= 1 || t.manyRoots || retried {
			return stuck == 0, nil
		}
		t.last = t.position(stuck)
	}
}

// takeGradient returns the gradient for the arcs into word m, indexed by head.
// It reorders the row in place, so it can be called only once for each word.
func (t *matrixTree) takeGradient(m int) []float64 {
	gradient := row(t.gradient, t.size, t.position(m))
	gradient[1], gradient[t.last] = gradient[t.last], gradient[1]
	return gradient
}
