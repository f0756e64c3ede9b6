package eval

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// mark sets which words of a gold sentence count, and reports whether the
// sentence itself does.
func (o Options) mark(s *sentence) bool {
	if o.NonProjective && !hasCrossingArcs(s) {
		return false
	}
	byForm := o.NoPunct && !hasUniversalTags(s)
	for i := range s.words {
		w := &s.words[i]
		leftOut := o.NoPunct && w.upos == "PUNCT" || byForm && strings.TrimFunc(w.form, unicode.IsPunct) == ""
		w.counted = !leftOut
	}
	return true
}

// hasUniversalTags judges by the whole sentence because other tag sets share
// names with UD's. X is no evidence: in UD too it says that no tag applies.
func hasUniversalTags(s *sentence) bool {
	found := false
	for i := range s.words {
		tag := s.words[i].upos
		if !universalTags[tag] {
			return false
		}
		found = found || tag != "X"
	}
	return found
}

// hasCrossingArcs reports whether some two arcs neither nest nor lie apart.
func hasCrossingArcs(s *sentence) bool {
	type arc struct{ left, right int }
	arcs := make([]arc, len(s.words))
	for i := range s.words {
		w, head := &s.words[i], 0
		if w.head != nil {
			head = w.head.id
		}
		arcs[i] = arc{min(head, w.id), max(head, w.id)}
	}
	slices.SortFunc(arcs, func(a, b arc) int { return cmp.Or(a.left-b.left, b.right-a.right) })

	var open []int // right ends of the arcs over the current one, innermost last
	for _, a := range arcs {
		for len(open) > 0 && open[len(open)-1] <= a.left {
			open = open[:len(open)-1]
		}
		if len(open) > 0 && open[len(open)-1] < a.right {
			return true
		}
		open = append(open, a.right)
	}
	return false
}
