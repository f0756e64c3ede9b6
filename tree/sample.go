package tree

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// Sample draws a tree with its exact probability, labels and values included. The
// tree belongs to the caller. Time is bounded however peaked the scores are: O(N³) at
// worst, and usually far less.
func (d *Distribution) Sample(ctx context.Context, rng *rand.Rand) (t Tree, err error) {
	if err := ctx.Err(); err != nil {
		return Tree{}, err
	}
	p := &d.problem
	t.Heads = newHeads(d.size)
	switch {
	case p.N == 0:
	case p.Projective:
		if d.chart.descend(d.chart.goal, rng, t.Heads); d.chart.parts.err != nil {
			return Tree{}, d.chart.parts.err
		}
	default:
		if err := d.drawNonProjective(ctx, rng, t.Heads); err != nil {
			return Tree{}, err
		}
	}
	t.Values = slices.Clone(d.chart.chosenValues(p))
	if t.Score, err = d.chart.parts.scoreTree(p, t); err != nil {
		return Tree{}, err
	}
	if p.Labels == nil {
		return t, nil
	}
	t.Labels = newHeads(d.size)
	for m := 1; m <= p.N; m++ {
		if err := p.askLabels(t.Heads[m], m, &d.logp); err != nil {
			return Tree{}, err
		}
		d.work = append(d.work[:0], d.logp...)
		t.Labels[m] = drawLog(d.work, rng)
		t.Score += d.logp[t.Labels[m]]
	}
	return t, nil
}

// drawNonProjective tries the quick method, then the sure one.
func (d *Distribution) drawNonProjective(ctx context.Context, rng *rand.Rand, heads []int) error {
	// One root must be drawn by its marginal: by its weight, trees would be biased
	// (Zmigrod, Vieira and Cotterell 2021). The rest then hang from that word.
	top := 0
	if !d.problem.ManyRoots {
		top = draw(d.marginals[:d.size], rng)
	}
	if !d.walker.ready {
		d.walker.load(&d.problem)
	}
	if ok, err := d.walker.walk(ctx, top, rng, heads); ok || err != nil {
		return err
	}
	return d.conditioner.draw(ctx, &d.problem, top, rng, heads)
}

// draw returns an index with probability in proportion to its weight.
func draw(weights []float64, rng *rand.Rand) int {
	chosen, rest := 0, rng.Float64()*total(weights)
	for i, weight := range weights {
		if weight > 0 {
			if chosen, rest = i, rest-weight; rest < 0 {
				break
			}
		}
	}
	return chosen
}

// drawLog is draw on logarithms, which it overwrites.
func drawLog(terms []float64, rng *rand.Rand) int {
	exponentiate(terms)
	return draw(terms, rng)
}

// A walker draws trees as Wilson (1996) does: from each word, walk to random
// heads until the tree so far is met, and keep each word's last choice.
//
// A walk can circle for ages in a cycle that the scores favour. But the tree is
// independent of the cycles that were erased on the way (Propp and Wilson 1998),
// so giving up after a fixed number of steps biases nothing.
type walker struct {
	ready      bool
	size       int
	cumulative []float64 // a row a dependent: the weight of the heads up to each
	inTree     []bool
}

func (w *walker) load(p *Problem) {
	w.ready, w.size = true, p.N+1
	w.cumulative, w.inTree = resize(w.cumulative, len(p.Arcs)), resize(w.inTree, w.size)
	for m := 1; m <= p.N; m++ {
		weights := row(w.cumulative, w.size, m)
		p.column(m, weights)
		fill(weights[:p.firstRival()], negInf)
		exponentiate(weights)
		for h := 1; h < w.size; h++ {
			weights[h] += weights[h-1]
		}
	}
}

// walk sets heads to a tree under top, unless that takes about as long as a
// conditioner would.
func (w *walker) walk(ctx context.Context, top int, rng *rand.Rand, heads []int) (ok bool, err error) {
	clear(w.inTree)
	if w.inTree[0], w.inTree[top] = true, true; top != 0 {
		heads[top] = 0
	}
	steps := int(math.Min(math.Pow(float64(w.size), 3)/32, 1<<24)) + 8*w.size
	for start := 1; start < w.size; start++ {
		for m := start; !w.inTree[m]; m = heads[m] {
			if steps--; steps%(1<<16) == 0 && (steps == 0 || ctx.Err() != nil) {
				return false, ctx.Err()
			}
			weights := row(w.cumulative, w.size, m)
			low, high, point := 0, w.size-1, rng.Float64()*weights[w.size-1]
			for low < high {
				if middle := (low + high) / 2; weights[middle] > point {
					high = middle
				} else {
					low = middle + 1
				}
			}
			heads[m] = low
		}
		for m := start; !w.inTree[m]; m = heads[m] {
			w.inTree[m] = true
		}
	}
	return true, nil
}
