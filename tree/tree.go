package tree

import "slices"

// A Tree is a dependency tree and its score. Its slices are indexed by node, so
// they have length N+1, and entry 0, the root's, is -1.
type Tree struct {
	// Heads[m] is the head of word m.
	Heads []int
	// Labels[m] is the label of the arc into word m. Labels is nil if the
	// problem is unlabelled.
	Labels []int
	// Score is the sum of the scores of the arcs and of their labels.
	Score float64
}

// Clone returns a copy of t that shares no memory with it or with a [Solver].
func (t Tree) Clone() Tree {
	return Tree{Heads: slices.Clone(t.Heads), Labels: slices.Clone(t.Labels), Score: t.Score}
}

// hasCycle reports whether some word does not descend from the root. It
// overwrites seen, which is as long as heads.
func hasCycle(heads, seen []int) bool {
	clear(seen)
	for start := 1; start < len(heads); start++ {
		m := start
		for m != 0 && seen[m] == 0 {
			seen[m] = start
			m = heads[m]
		}
		if seen[m] == start {
			return true
		}
	}
	return false
}

// hasCrossing reports whether two arcs cross.
func hasCrossing(heads []int) bool {
	for m := 1; m < len(heads); m++ {
		left, right := min(m, heads[m]), max(m, heads[m])
		for _, h := range heads[left+1 : right] {
			if h < left || h > right {
				return true
			}
		}
	}
	return false
}
