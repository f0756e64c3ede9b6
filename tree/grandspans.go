package tree

// The items that Models 0, 1 and 2 of Koo and Collins (2010, section 4) share. A
// span here also names the head g of its own head, which lies outside it:
//
//	complete(g;h,e)    h and its descendants on one side, the furthest being e
//	incomplete(g;h,m)  the arc h→m and all that lies under it
//	under(g;h,m)       the same, before its grandchild part is scored
//
// Models 1 and 2 add items for successive dependents s and m of h, where s = h if
// m is the innermost:
//
//	facing(h;s,m)  complete spans of s and of m that meet between them
//	link(h,s,m)    the same, with the arc h→m and the sibling part
//	chain(h,s,m)   the arc h→m and all that lies under it (Model 2 only)
//
// Invariant: there are items only for the arcs g→h, h→s and h→m of the mask. So
// with k heads a word a chart has O(kn²) items, where unpruned it has O(n³).
// models.go has the rules.

type grandSpans struct {
	mask
	ruleList
	kinds Kind
	model func(c *grandSpans, a arc) // adds the rules for an arc's incomplete spans

	sides   []grandSide
	parents []parent // of each node in turn
	starts  []int    // by node: its first in parents
	outside []parent // those that the present span allows

	// The first item of each table, to which a side adds its own offsets.
	nothing, under, incomplete, facing, link, chain int
	grandchildSlots, siblingSlots                   int64
}

// A grandSide says where the items of one side of a head h lie.
type grandSide struct {
	complete, width int // complete(h;m,e) is complete + (rank of m - 1)·width + e
	ranks           int // the length of its list
	grand           int // in under and incomplete: a row of ranks for each parent
	pairs           int // in facing, link and chain: an item for each pair of ranks

	grandSiblingSlots, triSiblingSlots int64
}

// A parent is an allowed head g of some node h. The root has one, which is no node.
type parent struct {
	node     int
	index    int // among h's parents
	complete int // complete(g;h,e) is complete + e
}

// completeRow returns the item complete(h;m,0), given the rank of m.
func (s *grandSide) completeRow(rank int) int { return s.complete + (rank-1)*s.width }

// row returns the offset of (g;h,h) in under and incomplete.
func (s *grandSide) row(g parent) int { return s.grand + g.index*s.ranks }

func (c *grandSpans) plan(p *Problem, l *layout) {
	c.load(p)
	c.kinds, c.sides = p.Kinds, resize(c.sides, 2*c.size)
	c.planComplete(l)

	var grand, pairs int64
	for i := range c.sides {
		side := &c.sides[i]
		side.grand, side.pairs = int(grand), int(pairs)
		grand += int64(len(c.parentsOf(i/2)) * side.ranks)
		pairs += int64(pairsBelow(side.ranks))
	}
	c.nothing, c.under, c.incomplete = l.take(1), l.take(grand), l.take(grand)
	l.empty = append(l.empty, c.nothing)
	c.grandchildSlots = l.takeSlots(grand)
	if c.kinds == Grandchild {
		c.model = (*grandSpans).model0
		return
	}
	c.facing, c.link, c.siblingSlots = l.take(pairs), l.take(pairs), l.takeSlots(pairs)
	if c.kinds&grandKinds != 0 {
		c.model = (*grandSpans).model1
	} else {
		c.model, c.chain = (*grandSpans).model2, l.take(pairs)
	}
	for i := range c.sides {
		side, parents := &c.sides[i], c.parentsOf(i/2)
		if c.kinds&(GrandSibling|OuterGrandSibling) != 0 {
			side.grandSiblingSlots = l.takeSlots(int64(len(parents)) * int64(pairsBelow(side.ranks)))
		}
		if c.kinds&TriSibling != 0 {
			side.triSiblingSlots = l.takeSlots(triplesBelow(side.ranks))
		}
		for _, g := range parents {
			l.empty = append(l.empty, c.incomplete+side.row(g))
		}
	}
}

// planComplete numbers the complete spans, and lists each node's parents. The
// spans under g→h end on the same side of g as h.
func (c *grandSpans) planComplete(l *layout) {
	for i := range c.sides {
		g, ranks := i/2, len(c.side(i))
		from, to := g+1, c.size
		if i%2 == 0 {
			from, to = 1, g
		}
		c.sides[i] = grandSide{complete: l.take(int64((ranks-1)*(to-from))) - from, width: to - from, ranks: ranks}
	}
	root := l.take(int64(c.size))
	l.goal, l.empty = root+c.size-1, append(l.empty, root)
	c.parents, c.starts = append(c.parents[:0], parent{node: -1, complete: root}), append(c.starts[:0], 0, 1)
	for h := 1; h < c.size; h++ {
		for g := range c.size {
			if list := c.upTo(g, h); g != h && list[len(list)-1] == h {
				complete := c.sides[sideOf(g, h)].completeRow(len(list) - 1)
				c.parents = append(c.parents, parent{g, len(c.parents) - c.starts[h], complete})
				l.empty = append(l.empty, complete+h)
			}
		}
		c.starts = append(c.starts, len(c.parents))
	}
}

func (c *grandSpans) parentsOf(h int) []parent { return c.parents[c.starts[h]:c.starts[h+1]] }
