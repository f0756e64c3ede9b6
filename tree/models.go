package tree

// The recurrences of Models 0, 1 and 2 of Koo and Collins (2010), over the items
// of grandspans.go. Throughout, g runs over the allowed heads of h that lie outside
// the span, and t, s and m over h's allowed dependents on one side, going outward.
// An item (g;h,h) is empty. A part that is not of the problem's Kinds scores 0, and
// so does one that would need the root's head.

// An arc is the last of a side's list so far.
type arc struct {
	*grandSide
	h, m, rank int
	inner      []int // the nodes that can come just before m, from h on
	kinds      Kind  // of the parts that can end in it
}

// rules states what the three models share (figures 4a, 6a and 7a):
//
//	complete(g;h,e) = ⊕ incomplete(g;h,m) + complete(h;m,e)  over m past h, up to e
func (c *grandSpans) rules(s, t int) []rule {
	c.ruleList = c.ruleList[:0]
	c.headed(s, t)
	if s > 0 {
		c.headed(t, s)
	}
	return c.ruleList
}

// headed adds the rules for the spans from head h to e.
func (c *grandSpans) headed(h, e int) {
	list, side := c.upTo(h, e), &c.sides[sideOf(h, e)]
	rank := len(list) - 1
	if rank == 0 {
		return
	}
	c.outside = c.outside[:0]
	for _, g := range c.parentsOf(h) {
		if g.node < min(h, e) || g.node > max(h, e) {
			c.outside = append(c.outside, g)
		}
	}
	if list[rank] == e && len(c.outside) > 0 {
		a := arc{side, h, e, rank, c.inner(list), c.kinds}
		if h == 0 {
			a.kinds &= Sibling | TriSibling
		}
		c.model(c, a)
	}
	for _, g := range c.outside {
		c.add(pairs{g.complete + e, c.incomplete + side.row(g) + 1, side.completeRow(1) + e, side.width, rank})
	}
}

// model0 scores every grandchild (figures 4 and 5):
//
//	under(g;h,m)      = ⊕ complete(g;h,r) + complete(h;m,r′)  over neighbours r, r′ from h to m
//	incomplete(g;h,m) = under(g;h,m) + arc(h,m) + Grandchild(g,h,m)
func (c *grandSpans) model0(a arc) {
	for _, g := range c.outside {
		under := c.add(meeting(c.under+a.row(g)+a.rank, a.h, g.complete, a.m, a.completeRow(a.rank)))
		if a.h == 0 && !c.manyRoots {
			under.count = 1
		}
		c.finish(a, g, a.h*c.size+a.m, Grandchild)
	}
}

// model1 scores every sibling, grandchild and grand-sibling (figure 6):
//
//	under(g;h,m)      = ⊕ incomplete(g;h,s) + link(h,s,m) + GrandSibling(g,h,s,m)  over s from h on
//	incomplete(g;h,m) = under(g;h,m) + Grandchild(g,h,m)
func (c *grandSpans) model1(a arc) {
	c.links(a)
	for _, g := range c.outside {
		c.add(pairs{c.under + a.row(g) + a.rank, c.incomplete + a.row(g), c.link + a.pair(0), 1, len(a.inner)}).
			scoring(a.kinds&GrandSibling, g.node, a.h, a.inner, a.m, a.grandSiblingSlot(g))
		c.finish(a, g, c.nothing, Grandchild)
	}
}

// model2 scores every sibling and tri-sibling (figure 7). A chain has no room for
// g, which so meets only the dependent that a complete span ends on:
//
//	chain(h,h,m)      = link(h,h,m)
//	chain(h,s,m)      = ⊕ chain(h,t,s) + link(h,s,m) + TriSibling(h,t,s,m)  over t from h on
//	under(g;h,m)      = ⊕ chain(h,s,m) + OuterGrandSibling(g,h,s,m)         over s from h on
//	incomplete(g;h,m) = under(g;h,m) + OuterGrandchild(g,h,m)
func (c *grandSpans) model2(a arc) {
	c.links(a)
	c.add(pairs{c.chain + a.pair(0), c.link + a.pair(0), c.nothing, 0, 1})
	for i := 1; i < len(a.inner); i++ {
		slot := a.triSiblingSlots + triplesBelow(a.rank) + int64(pairsBelow(i))
		c.add(pairs{c.chain + a.pair(i), c.chain + a.pairs + pairsBelow(i), c.link + a.pair(i), 0, i}).
			scoring(a.kinds&TriSibling, a.inner[i], a.h, a.inner, a.m, slot)
	}
	for _, g := range c.outside {
		c.add(pairs{c.under + a.row(g) + a.rank, c.chain + a.pair(0), c.nothing, 0, len(a.inner)}).
			scoring(a.kinds&OuterGrandSibling, g.node, a.h, a.inner, a.m, a.grandSiblingSlot(g))
		c.finish(a, g, c.nothing, OuterGrandchild)
	}
}

// links serves Models 1 and 2 (figures 6c and 7d). Here h′ is the node next to h
// towards m:
//
//	facing(h;h,m) = complete(h;m,h′)
//	facing(h;s,m) = ⊕ complete(h;s,r) + complete(h;m,r′)  over neighbours r, r′ from s to m
//	link(h,s,m)   = facing(h;s,m) + arc(h,m) + Sibling(h,s,m)
func (c *grandSpans) links(a arc) {
	for i, s := range a.inner {
		facing := a.completeRow(a.rank) + a.h + step(a.h, a.m)
		if i > 0 {
			facing = c.facing + a.pair(i)
			c.add(meeting(facing, s, a.completeRow(i), a.m, a.completeRow(a.rank)))
		}
		c.add(pairs{c.link + a.pair(i), facing, a.h*c.size + a.m, 0, 1}).
			scoring(a.kinds&Sibling, 0, a.h, a.inner[i:], a.m, c.siblingSlots+int64(a.pair(i)))
	}
}

// finish adds incomplete(g;h,m) = under(g;h,m) + with + a grandchild part of the given kind.
func (c *grandSpans) finish(a arc, g parent, with int, kind Kind) {
	at := a.row(g) + a.rank
	c.add(pairs{c.incomplete + at, c.under + at, with, 0, 1}).
		scoring(a.kinds&kind, g.node, a.h, nil, a.m, c.grandchildSlots+int64(at))
}

// pair returns the offset of (h,s,m) in facing, link and chain, given the rank of s.
func (a *arc) pair(rank int) int { return a.pairs + pairsBelow(a.rank) + rank }

// grandSiblingSlot returns that of (g,h,h,m).
func (a *arc) grandSiblingSlot(g parent) int64 {
	return a.grandSiblingSlots + int64(g.index)*int64(pairsBelow(a.ranks)) + int64(pairsBelow(a.rank))
}
