package tree

// A chart's derivations in order, by the lazy method of Huang and Chiang (2005,
// algorithm 3). An item's next derivation is one of its pairs, with a ranked
// derivation on each side. Only after one has been listed can the same pair with
// a worse side come up, so each tree ranks few items.
//
// Invariant: an item's queue holds the best of its unlisted derivations, once the
// successors of the last listed one have been added.

import "context"

type derivations struct {
	chart  *chart // filled by the maximum
	rec    recurrence
	goal   int
	items  map[int]*rankedItem
	listed int
	arcs   []float64
}

type derivation struct{ pair, left, right int }

type rankedItem struct {
	rule     rule
	listed   []scored[derivation]
	waiting  queue[derivation]
	extended int // how many of listed have had their successors queued
}

func rankProjective(ctx context.Context, p *Problem) (ranking, error) {
	var g greedy
	if err := g.choose(p); err != nil {
		return nil, err
	}
	e := new(eisner)
	goal, err := e.fill(ctx, p, g.scores, maximum{})
	return &derivations{chart: &e.chart, rec: e, goal: goal, items: map[int]*rankedItem{}, arcs: p.Arcs}, err
}

func (d *derivations) next(ctx context.Context) (Tree, error) {
	if err := ctx.Err(); err != nil || d.score(d.goal, d.listed) == negInf {
		return Tree{}, err
	}
	heads := newHeads(d.chart.size)
	d.read(d.goal, d.listed, heads)
	d.listed++
	return Tree{Heads: heads, Score: sumArcs(d.arcs, heads)}, nil
}

// score returns that of an item's derivation of the given rank, from 0, or -Inf.
func (d *derivations) score(item, rank int) float64 {
	if rank == 0 {
		return d.chart.values[item]
	}
	if it := d.list(item, rank); it != nil && rank < len(it.listed) {
		return it.listed[rank].score
	}
	return negInf
}

// list ranks an item's derivations as far as it can up to rank. A leaf gives nil.
func (d *derivations) list(item, rank int) *rankedItem {
	it := d.items[item]
	if it == nil {
		r, ok := d.rec.rule(item)
		if !ok {
			return nil
		}
		it = &rankedItem{rule: r}
		d.items[item] = it
		for pair := range r.count {
			d.offer(it, derivation{pair: pair})
		}
	}
	for len(it.listed) <= rank {
		if it.extended < len(it.listed) {
			last := it.listed[it.extended].value
			it.extended++
			// Each pair of ranks is reached in just one way.
			d.offer(it, derivation{last.pair, last.left, last.right + 1})
			if last.right == 0 {
				d.offer(it, derivation{last.pair, last.left + 1, 0})
			}
		}
		if len(it.waiting) == 0 {
			break
		}
		score, best := it.waiting.pop()
		it.listed = append(it.listed, scored[derivation]{score, best})
	}
	return it
}

func (d *derivations) offer(it *rankedItem, way derivation) {
	left, right := it.rule.pair(way.pair)
	if score := d.score(left, way.left) + d.score(right, way.right); score > negInf {
		it.waiting.push(score, way)
	}
}

// read sets the heads that a derivation gives.
func (d *derivations) read(item, rank int, heads []int) {
	it := d.list(item, rank)
	if it == nil {
		d.chart.attach(item, heads)
		return
	}
	way := it.listed[rank].value
	left, right := it.rule.pair(way.pair)
	d.read(left, way.left, heads)
	d.read(right, way.right, heads)
}
