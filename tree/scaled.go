package tree

// The elimination of matrixtree.go on float64 weights, scaled so that each
// word's best is 1.
//
// Invariant: every factor of a product is 0 or at least tiny, so that no product
// is denormal. Smaller ones are dropped, which is nearly always harmless; but a
// weight of 1e-200 matters if it is the only way out of a cycle.
//
// To tell which, picture a walk that moves from dependent to head, at rates equal
// to the weights, until it reaches the root. Such walks generate the trees
// (Wilson 1996), and in time T a walk would take a dropped arc with probability
// at most T times the weight dropped. So if the expected time from every word is
// at most longestWalk, dropping changes Z by a fraction of about
// tiny·longestWalk = 2⁻¹⁰⁰ for each weight dropped: far less than rounding does.
// The expected times cost O(N²) and no subtraction, so they can be trusted. A
// walk is too long only if it is caught in a cycle that beats every way out by
// some 270 nats, and only then is log space needed.

import (
	"context"
	"math"
)

const (
	tiny        = 0x1p-500
	logTiny     = -500 * math.Ln2
	longestWalk = 0x1p400
)

// flush drops a value that is too small to multiply, or negative by rounding.
func flush(v float64) float64 {
	if v < tiny {
		return 0
	}
	return v
}

// sumScaled returns log Z and sets the marginals, or reports that it cannot do
// so accurately.
func (t *matrixTree) sumScaled(ctx context.Context, p *Problem, g *greedy, last int, marginals []float64) (logZ float64, ok bool, err error) {
	logZ = t.load(p, g, last, marginals)
	for i, score := range marginals {
		marginals[i] = 0
		if score >= logTiny {
			marginals[i] = math.Exp(score)
		}
	}
	t.arrange(marginals)
	if ok, err := t.removeScaled(ctx); !ok || !t.walksAreShort() {
		return 0, false, err
	}
	for k := 1; k < t.size; k++ {
		if err := ctx.Err(); err != nil {
			return 0, false, err
		}
		logZ += math.Log(t.pivots[k])
		t.restoreScaled(k)
	}
	for m := 1; m < t.size; m++ {
		for h, gradient := range t.takeGradient(m) {
			marginals[h*t.size+m] = atMostOne(marginals[h*t.size+m] * gradient)
		}
	}
	return logZ, true, nil
}

// removeScaled removes every word, unless a pivot is so small that the walk from
// its word must be too long. It brings a row up to date only when that row's
// turn comes, so that it can apply four removals in one pass.
func (t *matrixTree) removeScaled(ctx context.Context) (ok bool, err error) {
	size := t.size
	for j := size - 1; j > 0; j-- {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		// w(i,j) += share(i,k) · w(k,j), for each k > j in turn and all i < k
		w := row(t.weights, size, j)
		k := size - 1
		for ; k-3 > j; k -= 4 {
			s := fourRows(t.weights, size, k-3)
			w[k] = flush(w[k])
			w[k-1] = flush(w[k-1] + w[k]*s[3][k-1])
			w[k-2] = flush(w[k-2] + w[k]*s[3][k-2] + w[k-1]*s[2][k-2])
			w[k-3] = flush(w[k-3] + w[k]*s[3][k-3] + w[k-1]*s[2][k-3] + w[k-2]*s[1][k-3])
			addScaled4(w[:k-3], (*[4]float64)(w[k-3:]), &s)
		}
		for ; k > j; k-- {
			w[k] = flush(w[k])
			addScaled(w[:k], w[k], row(t.weights, size, k))
		}

		pivot := total(w[t.firstHead(j):j])
		if pivot < 1/longestWalk {
			return false, nil
		}
		t.pivots[j] = pivot
		for i := range j {
			w[i] = flush(w[i] / pivot)
		}
	}
	return true, nil
}

// walksAreShort reports whether the weights that were dropped are harmless.
//
// With one root, walks end at the last word instead, and the last pivot is the
// root weight that a round trip from there passes on its way. A dropped arc, at
// any time on that trip, could have led it past at most the largest haul.
func (t *matrixTree) walksAreShort() bool {
	size := t.size
	stay, walk, haul := row(t.work, size, 0), row(t.work, size, 1), row(t.work, size, 2)

	// stay(j), the time from j to a position before it,
	//   = (1 + Σ w(k,j) · stay(k) over k > j) / pivot(j)
	for j := size - 1; j > 0; j-- {
		stay[j] = (1 + dot(row(t.weights, size, j)[j+1:], stay[j+1:])) / t.pivots[j]
	}

	// walk(k), the time from k to the end,     = stay(k) + Σ share(i,k) · walk(i)
	// haul(k), the root weight passed meanwhile, = share(0,k) + Σ share(i,k) · haul(i)
	longest, largest := stay[1], 1.0
	walk[1], haul[1] = 0, 0
	if t.manyRoots {
		walk[1] = stay[1]
	}
	for k := 2; k < size; k++ {
		shares := row(t.weights, size, k)
		walk[k] = stay[k] + dot(shares[1:k], walk[1:])
		longest = max(longest, walk[k])
		if !t.manyRoots {
			haul[k] = flush(shares[0] + dot(shares[1:k], haul[1:]))
			largest = max(largest, haul[k])
		}
	}
	// An overflow leaves +Inf or NaN, and fails too.
	return longest <= longestWalk && stay[1]*largest <= longestWalk
}

// restoreScaled undoes the removal of k: it extends the gradient g from the
// positions before k to k itself.
//
//	g(k,j)     = Σ share(i,k) · g(i,j) over i < k
//	through(i) = Σ w(k,j) · g(i,j) over j < k
//	g(i,k)     = (through(i) + 1 - dependents) / pivot(k)
//
// Here dependents = Σ share(i,k) · through(i) is how many k is expected to have,
// and a head outside the pivot has only the first term. The subtraction is of
// expected counts, so it costs a marginal no more than their rounding. A weight
// of 0 gets gradient 0: nothing needs the true one, which could overflow.
func (t *matrixTree) restoreScaled(k int) {
	size := t.size
	shares := row(t.weights, size, k)[:k]
	through := row(t.gradient, size, k)[:k+1]
	clear(through)
	through = through[:k]

	column, sums := row(t.work, size, 0), row(t.work, size, 1)
	for j := 1; j < k; j++ {
		column[j] = t.weights[j*size+k]
	}
	j := 1
	for ; j+3 < k; j += 4 {
		g := fourRows(t.gradient, size, j)
		sums[j], sums[j+1], sums[j+2], sums[j+3] = addScaledAndDot4(through, (*[4]float64)(column[j:]), &g, shares)
	}
	for ; j < k; j++ {
		g := row(t.gradient, size, j)
		addScaled(through, column[j], g)
		sums[j] = dot(shares, g)
	}
	for j := 1; j < k; j++ {
		t.gradient[j*size+k] = 0
		if column[j] > 0 {
			t.gradient[j*size+k] = flush(sums[j])
		}
	}

	rest := 1 - dot(shares, through)
	first, pivot := t.firstHead(k), t.pivots[k]
	for i, share := range shares {
		switch {
		case share == 0:
			through[i] = 0
		case i < first:
			through[i] = flush(through[i] / pivot)
		default:
			through[i] = flush((through[i] + rest) / pivot)
		}
	}
}
