package tree

// The elimination of matrixtree.go on logarithms, for scores that are too far
// apart for scaled.go. It is many times slower, but nothing underflows: a pivot
// is -Inf only if the allowed arcs make it so.
//
// Invariant: the tables hold the logarithms of what matrixtree.go describes.
// Only probabilities leave log space, where underflow is harmless.

import (
	"context"
	"math"
)

// sumLogs is sum for any scores.
func (t *matrixTree) sumLogs(ctx context.Context, p *Problem, marginals []float64) (float64, error) {
	logZ := t.load(p, marginals)
	ok, err := t.eliminate(ctx, marginals, (*matrixTree).removeLogs)
	if err != nil {
		return 0, err
	}
	if !ok {
		return 0, p.noTree()
	}
	for k := 1; k < t.size; k++ {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		logZ += t.pivots[k]
		t.restoreLogs(k)
	}

	// Large logarithms have few digits after the point, so a word's marginals
	// sum to 1 only roughly until they are divided by their sum.
	for m := 1; m < t.size; m++ {
		terms := t.takeGradient(m)
		for h := range terms {
			terms[h] += marginals[h*t.size+m]
		}
		_, sum := exponentiate(terms)
		for h, term := range terms {
			marginals[h*t.size+m] = term / sum
		}
	}
	setIgnored(marginals, t.size, 0)
	return logZ, nil
}

// removeLogs is an eliminator.
func (t *matrixTree) removeLogs(ctx context.Context) (stuck int, err error) {
	size := t.size
	for j := size - 1; j > 0; j-- {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		// w(i,j) += share(i,k) · w(k,j), for each k > j in turn and all i < k
		w := row(t.weights, size, j)
		for k := size - 1; k > j; k-- {
			if w[k] > negInf {
				addScaledLogs(w[:k], w[k], row(t.weights, size, k))
			}
		}

		pivot := logTotal(append(t.work[:0], w[t.firstHead(j):j]...))
		if pivot == negInf {
			return j, nil
		}
		t.pivots[j] = pivot
		for i := range j {
			w[i] -= pivot
		}
	}
	return 0, nil
}

// restoreLogs is restoreScaled, with each line multiplied by its arc's weight to
// make it a marginal μ of the graph from which k was removed.
//
//	flow(i,j) = share(i,k) · w(k,j) · g(i,j), the part of i→j that is i→k→j
//	μ(k,j)    = Σ flow(i,j) over i < k
//	μ(i,k)    = Σ flow(i,j) over j < k, + share(i,k) · (1 - dependents)
func (t *matrixTree) restoreLogs(k int) {
	size := t.size
	shares := row(t.weights, size, k)[:k]
	flows := t.work[:k]
	clear(flows)
	dependents := 0.0
	for j := 1; j < k; j++ {
		w, g := t.weights[j*size+k], row(t.gradient, size, j)
		marginal := 0.0
		for i, share := range shares {
			if logFlow := share + w + g[i]; logFlow > logNegligible {
				flow := math.Exp(min(logFlow, 0))
				flows[i] += flow
				marginal += flow
			}
		}
		g[k] = logGradient(marginal, w)
		dependents += marginal
	}

	g := row(t.gradient, size, k)
	for i, marginal := range flows {
		if i >= t.firstHead(k) && shares[i] > logNegligible {
			marginal += math.Exp(shares[i]) * (1 - dependents)
		}
		g[i] = logGradient(marginal, shares[i]+t.pivots[k])
	}
	g[k] = negInf
}

func logGradient(marginal, logWeight float64) float64 {
	if marginal <= 0 {
		return negInf
	}
	return math.Log(marginal) - logWeight
}
