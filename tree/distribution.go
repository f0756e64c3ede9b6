package tree

// A Distribution gives each tree of a [Problem] a probability in proportion to
// exp(score). It belongs to the [Solver] that returned it, and is valid until
// that Solver's next call of [Solver.Sum].
type Distribution struct {
	size      int // nodes, counting the root
	logZ      float64
	marginals []float64
}

// LogZ returns the logarithm of the sum of exp(score) over all trees.
func (d *Distribution) LogZ() float64 { return d.logZ }

// Marginal returns the probability that h is the head of m, with any label. It
// is 0 if the arc is forbidden or there is no such arc.
//
// Its rounding error is absolute, not relative: a probability below about 1e-15
// may have no correct digit, or be 0.
func (d *Distribution) Marginal(h, m int) float64 {
	if h < 0 || h >= d.size || m < 0 || m >= d.size {
		return 0
	}
	return d.marginals[h*d.size+m]
}

// Marginals returns every arc's marginal, laid out like [Problem.Arcs], with 0
// in the ignored cells. This is the gradient of log Z with respect to Arcs.
// The slice is d's own memory, not a copy.
func (d *Distribution) Marginals() []float64 { return d.marginals }
