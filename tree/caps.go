package tree

// Caps as a table, with a row for each head. Column 0 counts all its dependents,
// column 1 those whose label no cap names, and each later column those of one label.
//
// Invariant: a dependent is counted in exactly two cells, and a cell that no cap
// limits has room for every word.

import "fmt"

// A Cap lets Head have at most Max dependents with Label. A Label that is
// [Unknown] counts every dependent. A Head that is Unknown sets the same limit for
// each node, the root included.
type Cap struct{ Head, Label, Max int }

const freeColumn = 1

func (p *Problem) checkCaps() error {
	for i, c := range p.Caps {
		switch {
		case c.Head < Unknown || c.Head > p.N:
			return fmt.Errorf("tree: cap %d has head %d, but the nodes are 0 to %d", i, c.Head, p.N)
		case c.Label < Unknown || c.Label >= p.labelCount():
			return fmt.Errorf("tree: cap %d has label %d, but the problem has %d labels", i, c.Label, p.labelCount())
		case c.Max < 0:
			return fmt.Errorf("tree: cap %d allows %d dependents: want 0 or more", i, c.Max)
		}
	}
	if p.Budget < 0 {
		return fmt.Errorf("tree: the budget is negative: %d", p.Budget)
	}
	return nil
}

// breaksCaps reports whether a tree does. An unknown label counts towards no label's cap.
func (p *Problem) breaksCaps(t Tree) bool {
	if len(p.Caps) == 0 {
		return false
	}
	counts := make([]int, p.N+1)
	for _, c := range p.Caps {
		clear(counts)
		for m := 1; m <= p.N; m++ {
			if h := t.Heads[m]; (c.Head == Unknown || c.Head == h) && (c.Label == Unknown || c.Label == t.label(m)) {
				if counts[h]++; counts[h] > c.Max {
					return true
				}
			}
		}
	}
	return false
}

type capTable struct {
	width   int
	columns []int // by label
	room    []int
}

// number gives each capped label its column.
func (t *capTable) number(p *Problem) {
	t.width, t.columns = freeColumn+1, resize(t.columns, p.labelCount())
	fill(t.columns, freeColumn)
	for _, c := range p.Caps {
		if c.Label != Unknown && t.columns[c.Label] == freeColumn {
			t.columns[c.Label] = t.width
			t.width++
		}
	}
}

// load fills a numbered table.
func (t *capTable) load(p *Problem) {
	t.room = resize(t.room, (p.N+1)*t.width)
	fill(t.room, p.N)
	for _, c := range p.Caps {
		column, first, last := 0, c.Head, c.Head
		if c.Label != Unknown {
			column = t.columns[c.Label]
		}
		if c.Head == Unknown {
			first, last = 0, p.N
		}
		for h := first; h <= last; h++ {
			t.room[h*t.width+column] = min(t.room[h*t.width+column], c.Max)
		}
	}
}

// places returns how many dependents the heads have room for. Tolls are slow to show
// that there are too few.
func (t *capTable) places(p *Problem) (sum int) {
	for cell := 0; cell < len(t.room); cell += t.width {
		if sum += t.room[cell]; cell == 0 && !p.ManyRoots {
			sum = min(sum, 1)
		}
	}
	return sum
}

// count adds by to both of an option's cells, and returns how many more
// dependents are then over a cap.
func (t *capTable) count(used []int, o *option, by int) (excess int) {
	for _, cell := range [...]int{o.head * t.width, o.cell} {
		excess -= max(0, used[cell]-t.room[cell])
		used[cell] += by
		excess += max(0, used[cell]-t.room[cell])
	}
	return excess
}

// over reports whether either of an option's cells is over its cap.
func (t *capTable) over(used []int, o *option) bool {
	return used[o.cell] > t.room[o.cell] || used[o.head*t.width] > t.room[o.head*t.width]
}
