package tree

// The best non-projective tree, by the algorithm of Chu and Liu (1965) and
// Edmonds (1967), arranged for dense graphs as by Tarjan (1977). McDonald,
// Pereira, Ribarov and Hajič (2005, section 2.2.1) brought it to parsing.
//
// A group is a word, or a cycle of groups contracted into one. Each group takes
// the best arc that enters it. Following those arcs backwards either reaches the
// root or closes a cycle, which becomes a new group. In the end each cycle is
// opened where the arc of its own group comes in.
//
// Invariant: a group's row holds, for each head outside the group, the most that
// an arc from that head can add to the arcs chosen inside, net of those that it
// would displace. There are fewer than 2N groups and each costs O(N).
//
// For one root, arcs are compared first by whether they leave the root, and
// only then by score. The algorithm is exact under any such order, so it finds
// the best of the trees with the fewest root arcs (Gabow and Tarjan 1984).

import "context"

const edmondsTables = 1

type edmonds struct {
	size      int
	gains     []float64 // the groups' rows, indexed by head
	groups    []group   // the root, the words, then cycles as they are found
	outermost []int     // the largest group that holds each node
	displaced []float64 // what an arc into each word would displace inside that group
	path      []int     // each group on it takes its arc from the next
}

type group struct {
	gains           []float64
	head, dependent int     // the best entering arc
	gain            float64 // its entry in gains
	cycle           int     // the group that this one was contracted into, or 0
	state           groupState
}

type groupState uint8

const (
	unvisited groupState = iota
	onPath
	rooted // its arcs lead back to the root
	opened // an enclosing group's arc has displaced its own
)

// best sets heads to the best tree of p.
func (e *edmonds) best(ctx context.Context, p *Problem, heads []int) error {
	e.load(p)
	for m := 1; m <= p.N; m++ {
		e.path = e.path[:0]
		for g := e.outermost[m]; e.groups[g].state != rooted; {
			if err := ctx.Err(); err != nil {
				return err
			}
			if e.groups[g].state == onPath {
				g = e.contract(g)
			}
			if !e.enter(p, g) {
				return p.noTree()
			}
			e.groups[g].state = onPath
			e.path = append(e.path, g)
			g = e.outermost[e.groups[g].head]
		}
		for _, g := range e.path {
			e.groups[g].state = rooted
		}
	}
	e.expand(heads)
	if !p.ManyRoots && countRoots(heads) > 1 {
		return p.noTree()
	}
	return nil
}

// load makes each node a group of its own.
func (e *edmonds) load(p *Problem) {
	size := p.N + 1
	e.size = size
	e.gains = resize(e.gains, size*size)
	e.groups = resize(e.groups, 2*size)[:size]
	e.outermost = resize(e.outermost, size)
	e.displaced = resize(e.displaced, size)
	e.path = resize(e.path, size)
	for m := range size {
		gains := row(e.gains, size, m)
		for h := range gains {
			gains[h] = p.Arcs[h*size+m]
		}
		gains[m] = negInf
		e.groups[m] = group{gains: gains}
		e.outermost[m], e.displaced[m] = m, 0
	}
	e.groups[0].state = rooted
}

// enter chooses the best arc into group g, and reports whether there is one.
func (e *edmonds) enter(p *Problem, g int) bool {
	gains := e.groups[g].gains
	head, gain := 0, negInf
	for h := 1; h < len(gains); h++ {
		if gains[h] > gain {
			head, gain = h, gains[h]
		}
	}
	if head == 0 || p.ManyRoots && gains[0] >= gain {
		head, gain = 0, gains[0]
	}

	// Finding a cycle's dependent again is cheaper than a table of them.
	dependent := g
	if g >= e.size {
		most := negInf
		for m, score := range row(p.Arcs, e.size, head) {
			if e.outermost[m] == g && score-e.displaced[m] > most {
				dependent, most = m, score-e.displaced[m]
			}
		}
	}
	e.groups[g].head, e.groups[g].dependent, e.groups[g].gain = head, dependent, gain
	return gain > negInf
}

// contract takes the groups from first onwards off the path, and returns a new
// group for the cycle that they form. It reuses first's row.
func (e *edmonds) contract(first int) int {
	cycle := len(e.groups)
	gains, gain := e.groups[first].gains, e.groups[first].gain
	for h := range gains {
		gains[h] -= gain
	}
	e.groups[first].cycle = cycle

	// gains[cycle][h] = max over members g of gains[g][h] - gain[g]
	last := len(e.path) - 1
	for ; e.path[last] != first; last-- {
		member := &e.groups[e.path[last]]
		member.cycle = cycle
		for h, v := range member.gains[:len(gains)] {
			gains[h] = max(gains[h], v-member.gain)
		}
	}
	e.path = e.path[:last]

	for m, g := range e.outermost {
		if member := &e.groups[g]; member.cycle == cycle {
			e.outermost[m] = cycle
			e.displaced[m] += member.gain
			gains[m] = negInf
		}
	}
	e.groups = append(e.groups, group{gains: gains})
	return cycle
}

// expand reads off the tree, outer groups first. A group's arc displaces those
// of the groups inside it that hold its dependent.
func (e *edmonds) expand(heads []int) {
	heads[0] = -1
	for g := len(e.groups) - 1; g > 0; g-- {
		outer := &e.groups[g]
		if outer.state == opened {
			continue
		}
		heads[outer.dependent] = outer.head
		for inner := outer.dependent; inner != g; inner = e.groups[inner].cycle {
			e.groups[inner].state = opened
		}
	}
}
