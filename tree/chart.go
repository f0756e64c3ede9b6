package tree

// A chart is a dynamic program over the spans of a sentence. A recurrence says
// how each item is built from smaller ones, and a reduction says what to make of
// the alternatives: their maximum, or their sum. Neither knows the other, and a
// reduction takes a whole row of alternatives a call, so its loop stays tight.
//
// The inside pass gives every item its value. The outside pass sends one unit of
// flow down from the goal, divided at each item as the reduction sees fit.
// Invariant: once its span is reached, an item's flow is the derivative of the
// goal's value with respect to its own. Under the sum that is its marginal;
// under the maximum it is 1 for the items of the best tree and 0 for the rest
// (Goodman 1999; Eisner 2016).

import (
	"context"
	"math/rand/v2"
)

// A rule builds one item from any of count pairs of items:
//
//	value[item] = ⊕ value[left+i] + value[right+i·stride] over i < count
type rule struct {
	item, left, right, stride, count int
}

// pair returns the items of the rule's alternative i.
func (r *rule) pair(i int) (left, right int) { return r.left + i, r.right + i*r.stride }

// A recurrence numbers its items so that the arcs come first, laid out like
// Problem.Arcs.
type recurrence interface {
	// rules returns the rules for the items that span nodes s < t, valid until
	// the next call. Each uses only items of the spans within, items of the
	// rules before it, and leaves, which have no rule.
	rules(s, t int) []rule
	// rule returns an item's rule, or false for a leaf.
	rule(item int) (rule, bool)
}

type reduction interface {
	// reduce returns the value of r's item.
	reduce(c *chart, r *rule) float64
	// divide passes the flow of r's item on to its pairs.
	divide(c *chart, r *rule)
}

type chart struct {
	size         int // nodes
	values, flow []float64
	terms        []float64 // scratch for the reduction
}

// reset makes room for the items. The caller then sets the values of the leaves.
func (c *chart) reset(size, items int) {
	c.size = size
	c.values = resize(c.values, items)
	c.flow = resize(c.flow, items)
	c.terms = resize(c.terms, size)
}

// ascend visits every rule, after those of the items that it uses.
func (c *chart) ascend(ctx context.Context, rec recurrence, visit func(r *rule)) error {
	for t := 1; t < c.size; t++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		for s := t - 1; s >= 0; s-- {
			rules := rec.rules(s, t)
			for i := range rules {
				visit(&rules[i])
			}
		}
	}
	return nil
}

func (c *chart) inside(ctx context.Context, rec recurrence, red reduction) error {
	return c.ascend(ctx, rec, func(r *rule) {
		if r.count == 1 { // every reduction agrees
			c.values[r.item] = c.values[r.left] + c.values[r.right]
		} else {
			c.values[r.item] = red.reduce(c, r)
		}
	})
}

// outside needs a goal whose value is finite.
func (c *chart) outside(ctx context.Context, rec recurrence, red reduction, goal int) error {
	clear(c.flow)
	c.flow[goal] = 1
	for t := c.size - 1; t > 0; t-- {
		if err := ctx.Err(); err != nil {
			return err
		}
		for s := range t {
			rules := rec.rules(s, t)
			for i := len(rules) - 1; i >= 0; i-- {
				if r := &rules[i]; c.flow[r.item] >= tiny {
					red.divide(c, r)
				}
			}
		}
	}
	return nil
}

// send adds flow to both items of r's pair i.
func (c *chart) send(r *rule, i int, flow float64) {
	left, right := r.pair(i)
	c.flow[left] += flow
	c.flow[right] += flow
}

// attach records a leaf in heads, if it is an arc.
func (c *chart) attach(leaf int, heads []int) {
	if leaf < c.size*c.size {
		heads[leaf%c.size] = leaf / c.size
	}
}

// draw sets the heads of a random derivation of item, in a chart of sums.
func (c *chart) draw(rec recurrence, item int, rng *rand.Rand, heads []int) {
	r, ok := rec.rule(item)
	if !ok {
		c.attach(item, heads)
		return
	}
	i := 0
	if r.count > 1 {
		i = drawLog(pairValues(c, &r), rng)
	}
	left, right := r.pair(i)
	c.draw(rec, left, rng, heads)
	c.draw(rec, right, rng, heads)
}
