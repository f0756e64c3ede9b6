package tree

// Projective trees, by the recurrence of Eisner (1996); Paskin (2001) gave its
// inside-outside form. A head gathers its left and right dependents apart, so
// every item has its head at one end, and is named by two nodes, not three:
//
//	complete(h,e)    h and its descendants on one side, the furthest being e
//	facing(s,t)      complete spans of s and of t that meet between them
//	incomplete(h,m)  the arc h→m and all that lies under it

// The kinds of item. Each has a square table in the chart.
const (
	arcItem = iota
	facingItem
	incompleteItem
	completeItem
	itemKinds

	eisnerTables = cellsPerItem * itemKinds
)

type eisner struct {
	size      int
	manyRoots bool
	span      [5]rule
}

func (e *eisner) item(kind, head, end int) int {
	return (kind*e.size+head)*e.size + end
}

func (e *eisner) plan(p *Problem, l *layout) {
	e.size, e.manyRoots = l.size, p.ManyRoots
	l.take((itemKinds - 1) * int64(len(p.Arcs)))
	l.goal = e.item(completeItem, 0, p.N)
	for h := range e.size {
		l.empty = append(l.empty, e.item(completeItem, h, h))
	}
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
	e.span[0].pairs = pairs{facing, e.item(completeItem, s, s), e.item(completeItem, t, s+1), 1, splits}
	e.span[1].pairs = pairs{e.item(incompleteItem, s, t), e.item(arcItem, s, t), facing, 0, 1}
	e.span[2].pairs = pairs{e.item(completeItem, s, t), e.item(incompleteItem, s, s+1), e.item(completeItem, s+1, t), down, width}
	if s == 0 {
		return e.span[:3]
	}
	e.span[3].pairs = pairs{e.item(incompleteItem, t, s), e.item(arcItem, t, s), facing, 0, 1}
	e.span[4].pairs = pairs{e.item(completeItem, t, s), e.item(incompleteItem, t, s), e.item(completeItem, s, s), down, width}
	return e.span[:]
}
