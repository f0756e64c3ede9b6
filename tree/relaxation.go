package tree

// An upper bound for a hard problem, by Lagrangian relaxation (Koo, Rush, Collins,
// Jaakkola and Sontag 2010). The problem is cut into easy ones that each choose
// freely: a tree that ignores the caps and, if arcs may cross, leaves the parts to
// an automaton for each node. Prices push them to agree. The tree is paid for each
// arc what the automata at its two ends are charged for it, and pays a toll for each
// dependent under a cap, with the toll for a full cap refunded.
//
// Invariant: whatever the prices, provided no toll is negative, the sum of the best
// values is at least the score of every tree that the branch allows. For a tree
// within the caps, the payments cancel and the refunds cover the tolls.

import (
	"context"
	"errors"
	"math"
)

type relaxation struct {
	optionTable
	automata automata
	split    bool    // whether the parts are left to the automata
	quotas   bool    // whether the chart can itself cap all of a head's dependents
	easy     Problem // the tree's share, at the present prices

	// The branch: each word's option, if it is fixed, and how many of those each cap counts.
	fixed, reserved []int

	asDependent, asParent []float64 // by arc: the prices for its head's automaton and its dependent's
	tolls                 []float64 // by cell of the caps
	peak                  float64   // the largest that any price has been

	// The last solution.
	heads, picks []int
	used         []int
	answers      []answer // by node
	taken        []bool   // by arc: whether its head's automaton took it
	slopes       []slope
	disputed     []bool // by word
}

// An answer is an automaton's best choice.
type answer struct {
	fresh  bool // its prices have not changed since
	value  float64
	parent int
	row    int // of that parent
}

// A slope says how the bound grows with one price.
type slope struct {
	price *float64
	by    float64
	head  int
	word  int // 0 for a toll
}

func (r *relaxation) load(p *Problem) {
	r.optionTable.load(p)
	r.easy = Problem{N: p.N, Arcs: resize(r.easy.Arcs, len(p.Arcs)), Projective: p.Projective, ManyRoots: p.ManyRoots}
	copy(r.easy.Arcs, p.Arcs)
	if r.split {
		r.asDependent, r.asParent = zeroed(r.asDependent, len(p.Arcs)), zeroed(r.asParent, len(p.Arcs))
		r.taken, r.answers = zeroed(r.taken, len(p.Arcs)), zeroed(r.answers, r.size)
	} else {
		r.easy.Kinds, r.easy.Parts = p.Kinds, p.Parts
	}
	r.fixed, r.picks, r.disputed = resize(r.fixed, r.size), resize(r.picks, r.size), resize(r.disputed, r.size)
	fill(r.fixed, noOption)
	r.reserved, r.used, r.tolls = zeroed(r.reserved, len(r.room)), resize(r.used, len(r.room)), zeroed(r.tolls, len(r.room))
	r.peak = 0
	for h := range r.size {
		if r.room[h*r.width] == 0 {
			r.repriceHead(h)
		}
	}
}

// offer returns an arc's best open option, and its score net of tolls.
func (r *relaxation) offer(h, m int) (pick int, score float64) {
	arc, all := h*r.size+m, h*r.width
	pick, score = r.fixed[m], negInf
	switch {
	case pick != noOption:
		if o := &r.options[pick]; o.head == h {
			score = o.score - r.tolls[o.cell]
		}
	case r.reserved[all] >= r.room[all]:
	case !r.known(arc):
		score = r.p.Arcs[arc]
	default:
		for i, to := r.of(arc); i < to; i++ {
			o := &r.options[i]
			if net := o.score - r.tolls[o.cell]; net > score && !o.closed && r.reserved[o.cell] < r.room[o.cell] {
				pick, score = i, net
			}
		}
	}
	return pick, score - r.tolls[all]
}

// reprice brings an arc of the easy problem up to date.
func (r *relaxation) reprice(h, m int) {
	arc := h*r.size + m
	if h == m || r.p.Arcs[arc] == negInf {
		return
	}
	_, score := r.offer(h, m)
	if r.split {
		if (score == negInf) != (r.easy.Arcs[arc] == negInf) {
			r.answers[h].fresh, r.answers[m].fresh = false, false
		}
		score += r.asDependent[arc] + r.asParent[arc]
	}
	r.easy.Arcs[arc] = score
}

func (r *relaxation) repriceHead(h int) {
	for m := 1; m < r.size; m++ {
		r.reprice(h, m)
	}
}

// repriceNews reports whether any label that was asked for has lowered an arc of the tree.
func (r *relaxation) repriceNews(heads []int) (lowered bool) {
	for _, arc := range r.news {
		h, m, was := arc/r.size, arc%r.size, r.easy.Arcs[arc]
		r.reprice(h, m)
		lowered = lowered || heads[m] == h && r.easy.Arcs[arc] < was
	}
	r.news = r.news[:0]
	return lowered
}

// fix gives word m the option pick, or takes it back if by is -1.
func (r *relaxation) fix(m, pick, by int) {
	o := &r.options[pick]
	if r.fixed[m] = pick; by < 0 {
		r.fixed[m] = noOption
	}
	r.count(r.reserved, o, by)
	r.repriceHead(o.head)
	for h := range r.size {
		r.reprice(h, m)
	}
	if r.split {
		r.answers[o.head].fresh = false
	}
}

// shut closes one of word m's options, or opens it again.
func (r *relaxation) shut(m, pick int, closed bool) {
	r.options[pick].closed = closed
	r.reprice(r.options[pick].head, m)
}

// solve returns the bound at the present prices, less the chart's parts if there is a
// chart. It is -Inf if the branch has no tree.
func (r *relaxation) solve(ctx context.Context, s *Solver) (float64, error) {
	if err := r.solveTree(ctx, s); errors.Is(err, ErrNoTree) {
		return negInf, nil
	} else if err != nil {
		return 0, err
	}
	clear(r.used)
	for m := 1; m < r.size; m++ {
		r.picks[m], _ = r.offer(r.heads[m], m)
		r.count(r.used, &r.options[r.picks[m]], 1)
	}
	bound := sumArcs(r.easy.Arcs, r.heads)
	for cell, toll := range r.tolls {
		bound += toll * float64(r.room[cell])
	}
	for h := 0; r.split && h < r.size; h++ {
		if !r.answers[h].fresh {
			r.solveHead(h)
		}
		bound += r.answers[h].value
	}
	return bound, nil
}

// solveTree sets heads to the easy problem's best tree, asking for labels as labels.go does.
func (r *relaxation) solveTree(ctx context.Context, s *Solver) error {
	r.heads = s.heads
	for round := 0; ; round++ {
		if err := r.labels.askBefore(ctx, r.p, round); err != nil {
			return err
		}
		r.repriceNews(r.heads)
		if err := r.decode(ctx, s); err != nil {
			return err
		}
		for m := 1; m < r.size; m++ {
			if err := r.learn(ctx, r.heads[m], m); err != nil {
				return err
			}
		}
		if !r.repriceNews(r.heads) {
			return ctx.Err()
		}
	}
}

// decode solves the easy problem, labels aside.
func (r *relaxation) decode(ctx context.Context, s *Solver) error {
	if r.easy.Kinds != 0 {
		return s.bestWithParts(ctx, &r.easy)
	}
	if err := s.bestHeads(ctx, &r.easy); err != nil || !r.quotas || !r.p.breaksCaps(Tree{Heads: s.heads}) {
		return err
	}
	if err := s.chart.planWith(&s.chart.quotas, &r.easy, cellsPerItem); err != nil {
		return err
	}
	return s.chart.best(ctx, &r.easy, s.greedy.scores, s.heads)
}

// solveHead runs the automaton of h. A step moves few prices, so most parents are still
// too far behind the last one chosen to be worth a walk.
func (r *relaxation) solveHead(h int) {
	a := &r.automata
	left, right, ceilings := &a.sides[2*h], &a.sides[2*h+1], a.ceilings[h]
	rise := r.priceSide(left) + r.priceSide(right)
	for row := range ceilings {
		if ceilings[row] += rise; math.IsInf(rise, 1) {
			ceilings[row] = rise
		}
	}
	best := answer{fresh: true, value: negInf}
	for i := range ceilings {
		row := (r.answers[h].row + i) % len(ceilings)
		g, price := a.parents[h][row], 0.0
		if g != Unknown {
			if r.easy.Arcs[g*r.size+h] == negInf {
				continue
			}
			price = r.asParent[g*r.size+h]
		}
		if ceilings[row]-price > best.value {
			ceilings[row] = a.walk(left, row, nil) + a.walk(right, row, nil)
			if value := ceilings[row] - price; value > best.value {
				best.value, best.parent, best.row = value, g, row
			}
		}
	}
	if r.answers[h] = best; best.value > negInf {
		a.walk(left, best.row, r.taken[h*r.size:])
		a.walk(right, best.row, r.taken[h*r.size:])
	}
}

// priceSide readies a side for its walks, and returns the most by which their values
// can have risen since the last.
func (r *relaxation) priceSide(side *automatonSide) (rise float64) {
	required := 0
	for rank := 1; rank <= len(side.list); rank++ {
		if required != side.required[rank] {
			rise = math.Inf(1)
		}
		if side.required[rank] = required; rank == len(side.list) {
			break
		}
		m, gain := side.list[rank], negInf
		arc := side.list[0]*r.size + m
		if r.easy.Arcs[arc] > negInf {
			if gain = -r.asDependent[arc]; r.fixed[m] != noOption {
				required = rank
			}
		}
		if gain > side.gains[rank] {
			rise += gain - side.gains[rank]
		}
		side.gains[rank], r.taken[arc] = gain, false
	}
	return rise
}

// differ finds the slopes of the last solution, and returns the sum of their squares.
// That is 0 only if the solution is the best tree of the branch.
func (r *relaxation) differ() (norm float64) {
	r.slopes = r.slopes[:0]
	for m := 1; m < r.size; m++ {
		o := &r.options[r.picks[m]]
		r.disputed[m] = r.over(r.used, o)
	}
	for cell, used := range r.used {
		if spare := r.room[cell] - used; spare < 0 || spare > 0 && r.tolls[cell] > 0 {
			r.slopes = append(r.slopes, slope{&r.tolls[cell], float64(spare), cell / r.width, 0})
		}
	}
	dispute := func(prices []float64, h, m int, by float64) {
		r.slopes, r.disputed[m] = append(r.slopes, slope{&prices[h*r.size+m], by, h, m}), true
	}
	for h := 0; r.split && h < r.size; h++ {
		if g := r.answers[h].parent; g != Unknown && g != r.heads[h] {
			dispute(r.asParent, r.heads[h], h, 1)
			dispute(r.asParent, g, h, -1)
		}
		if h > 0 && !r.taken[r.heads[h]*r.size+h] {
			dispute(r.asDependent, r.heads[h], h, 1)
		}
		for i := range 2 {
			for _, m := range r.automata.sides[2*h+i].list[1:] {
				if r.taken[h*r.size+m] && r.heads[m] != h {
					dispute(r.asDependent, h, m, -1)
				}
			}
		}
	}
	for _, s := range r.slopes {
		norm += s.by * s.by
	}
	return norm
}

// descend moves every price down its slope.
func (r *relaxation) descend(rate float64) {
	rate = min(rate, maxScore/float64(r.size*r.size)) // so that sums cannot overflow
	for _, s := range r.slopes {
		*s.price -= rate * s.by
		r.peak = max(r.peak, math.Abs(*s.price))
		if s.word == 0 {
			*s.price = max(0, *s.price)
			r.repriceHead(s.head)
			continue
		}
		if r.reprice(s.head, s.word); s.price == &r.asParent[s.head*r.size+s.word] {
			r.answers[s.word].fresh = false
		} else {
			r.answers[s.head].fresh = false
		}
	}
}

// rounding returns how far the prices' rounding errors may have lowered the bound.
func (r *relaxation) rounding() float64 { return 4e-15 * r.peak * float64(r.size) }
