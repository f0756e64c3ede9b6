package tree

// Projective trees, by the recurrence of Eisner (1996); Paskin (2001) gave its
// inside-outside form. A head gathers its left and right dependents apart, so
// every item has its head at one end, and is named by two nodes, not three:
//
//	complete(h,e)    h and its descendants on one side, the furthest being e
//	facing(s,t)      complete spans of s and of t that meet between them
//	incomplete(h,m)  the arc h→m and all that lies under it
//
// Invariant: every tree has exactly one derivation, so the same rules serve to
// maximise and to sum.

import "context"

// The kinds of item. Each has a square table in the chart.
const (
	arcItem = iota
	facingItem
	incompleteItem
	completeItem
	itemKinds

	eisnerTables = 2 * itemKinds // values and flow
)

type eisner struct {
	chart
	manyRoots bool
	span      [5]rule
}

func (e *eisner) item(kind, head, end int) int {
	return (kind*e.size+head)*e.size + end
}

// rules states the recurrence, given complete(h,h) = 0:
//
//	facing(s,t)     = ⊕ complete(s,r) + complete(t,r+1)   over s ≤ r < t
//	incomplete(h,m) = arc(h,m) + facing(min(h,m), max(h,m))
//	complete(h,e)   = ⊕ incomplete(h,m) + complete(m,e)   over m past h, up to e
//
// The root is no dependent, so nothing points left to node 0. If it may have only
// one dependent t, it has none before t, and facing(0,t) stops at r = 0.
func (e *eisner) rules(s, t int) []rule {
	width, down := t-s, e.size
	splits := width
	if s == 0 && !e.manyRoots {
		splits = 1
	}
	facing := e.item(facingItem, s, t)
	e.span[0] = rule{facing, e.item(completeItem, s, s), e.item(completeItem, t, s+1), 1, splits}
	e.span[1] = rule{e.item(incompleteItem, s, t), e.item(arcItem, s, t), facing, 0, 1}
	e.span[2] = rule{e.item(completeItem, s, t), e.item(incompleteItem, s, s+1), e.item(completeItem, s+1, t), down, width}
	if s == 0 {
		return e.span[:3]
	}
	e.span[3] = rule{e.item(incompleteItem, t, s), e.item(arcItem, t, s), facing, 0, 1}
	e.span[4] = rule{e.item(completeItem, t, s), e.item(incompleteItem, t, s), e.item(completeItem, s, s), down, width}
	return e.span[:]
}

func (e *eisner) rule(item int) (rule, bool) {
	if head, end := item/e.size%e.size, item%e.size; head != end {
		for _, r := range e.rules(min(head, end), max(head, end)) {
			if r.item == item {
				return r, true
			}
		}
	}
	return rule{}, false
}

func (e *eisner) goal() int { return e.item(completeItem, 0, e.size-1) }

// fill runs the inside pass. Taking each word's best score out of its arcs keeps
// the values near 0, where they have the most digits.
func (e *eisner) fill(ctx context.Context, p *Problem, bestScores []float64, red reduction) (goal int, err error) {
	e.reset(p.N+1, itemKinds*len(p.Arcs))
	e.manyRoots = p.ManyRoots
	shift(e.values[:len(p.Arcs)], p.Arcs, bestScores)
	for h := range e.size {
		e.values[e.item(completeItem, h, h)] = 0
	}
	if err := e.inside(ctx, e, red); err != nil {
		return 0, err
	}
	if e.values[e.goal()] == negInf {
		return 0, p.noTree()
	}
	return e.goal(), nil
}

// run returns the reduction of all p's trees, and the flow of each arc.
func (e *eisner) run(ctx context.Context, p *Problem, bestScores []float64, red reduction) (value float64, flow []float64, err error) {
	goal, err := e.fill(ctx, p, bestScores, red)
	if err != nil {
		return 0, nil, err
	}
	if err := e.outside(ctx, e, red, goal); err != nil {
		return 0, nil, err
	}
	return e.values[goal] + total(bestScores), e.flow[:len(p.Arcs)], nil
}

// best sets heads to the best tree of p.
func (e *eisner) best(ctx context.Context, p *Problem, bestScores []float64, heads []int) error {
	_, flow, err := e.run(ctx, p, bestScores, maximum{})
	heads[0] = -1
	for arc, f := range flow {
		if f > 0 {
			heads[arc%e.size] = arc / e.size
		}
	}
	return err
}

// sum returns log Z and sets the marginals.
func (e *eisner) sum(ctx context.Context, p *Problem, bestScores, marginals []float64) (float64, error) {
	logZ, flow, err := e.run(ctx, p, bestScores, logSum{})
	for arc, f := range flow {
		marginals[arc] = atMostOne(f)
	}
	return logZ, err
}
