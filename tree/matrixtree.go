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
// is then zero if no remaining word can reach k. Removing last a word that heads
// a good tree rules that out, and keeps the pivots large.
//
// The elimination exists twice: on weights, which is fast (scaled.go), and on
// their logarithms, which cannot underflow (logspace.go).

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
}

// load prepares for p. It sets shifted to p's scores, moved so that none is
// positive and each word's best is 0, and returns what that takes from the
// score of every tree.
func (t *matrixTree) load(p *Problem, g *greedy, last int, shifted []float64) (offset float64) {
	size := p.N + 1
	t.size, t.manyRoots, t.last = size, p.ManyRoots, last
	t.weights = resize(t.weights, size*size)
	t.gradient = resize(t.gradient, size*size)
	t.pivots = resize(t.pivots, size)
	t.work = resize(t.work, 3*size)

	shift(shifted, p.Arcs, g.scores)
	if !p.ManyRoots {
		// A tree has just one root arc. So lowering the root's arcs by the greatest
		// lead, and raising that word's arcs by it, leaves every tree's score alone.
		lead := g.scores[g.root] - g.rivalScore
		for i := 1; i < size; i++ {
			if i == g.root {
				continue
			}
			shifted[i] -= lead
			if arc := i*size + g.root; p.Arcs[arc] > negInf {
				shifted[arc] = p.Arcs[arc] - g.rivalScore
			}
		}
	}
	return total(g.scores)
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

// arrange sets the weights to arcs, which are laid out like Problem.Arcs.
func (t *matrixTree) arrange(arcs []float64) {
	for j := 1; j < t.size; j++ {
		weights, m := row(t.weights, t.size, j), t.position(j)
		for h := range weights {
			weights[h] = arcs[h*t.size+m]
		}
		weights[1], weights[t.last] = weights[t.last], weights[1]
	}
}

// takeGradient returns the gradient for the arcs into word m, indexed by head.
// It reorders the row in place, so it can be called only once for each word.
func (t *matrixTree) takeGradient(m int) []float64 {
	gradient := row(t.gradient, t.size, t.position(m))
	gradient[1], gradient[t.last] = gradient[t.last], gradient[1]
	return gradient
}
