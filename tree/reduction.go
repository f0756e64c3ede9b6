package tree

// The reductions that a chart can run. See chart.go.

// maximum keeps the best pair, the first of equals.
type maximum struct{}

func (maximum) reduce(c *chart, r *rule) float64 {
	_, value := bestPair(c.values, r)
	return value
}

func (maximum) divide(c *chart, r *rule) {
	i, _ := bestPair(c.values, r)
	c.send(r, i, c.flow[r.item])
}

func bestPair(values []float64, r *rule) (best int, value float64) {
	value = negInf
	right, stride := r.right, r.stride
	for i, left := range values[r.left:][:r.count] {
		if v := left + values[right]; v > value {
			best, value = i, v
		}
		right += stride
	}
	return best, value
}

// logSum adds the pairs' weights, as logarithms.
type logSum struct{}

func (logSum) reduce(c *chart, r *rule) float64 {
	return logTotal(pairValues(c, r))
}

// divide takes the shares from a fresh sum, not from the item's rounded value,
// so that no flow is lost however large the values are.
func (logSum) divide(c *chart, r *rule) {
	terms := pairValues(c, r)
	_, sum := exponentiate(terms)
	flow := c.flow[r.item] / sum
	for i, term := range terms {
		if term > 0 {
			c.send(r, i, flow*term)
		}
	}
}

func pairValues(c *chart, r *rule) []float64 {
	values, terms := c.values, c.terms[:r.count]
	right, stride := r.right, r.stride
	for i, left := range values[r.left:][:len(terms)] {
		terms[i] = left + values[right]
		right += stride
	}
	return terms
}
