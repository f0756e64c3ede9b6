package infer

import (
	"context"
	"slices"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/tree"
)

// Projectivize moves as few of the sentence's known heads as it takes for its
// arcs not to cross. Words keep their labels, but one that loses the root trades
// labels with one that gains it; with no such partner, either is left unlabelled.
func Projectivize(ctx context.Context, solver *tree.Solver, s *conllu.Sentence) error {
	if err := s.CheckHeads(); err != nil {
		return err
	}
	given := Labels(nil).partial(s)
	var best tree.Tree
	var err error
	if given.Valid() {
		best, err = solver.Projectivize(ctx, given)
	} else {
		nodes := len(given.Heads)
		p := &tree.Problem{N: nodes - 1, Arcs: make([]float64, nodes*nodes), Projective: true, ManyRoots: len(s.Children(0)) > 1}
		for m, h := range given.Heads {
			// Among equals, the root's arcs stay.
			if h == 0 {
				p.Arcs[m] = 1 + 1/float64(nodes)
			} else if h != tree.Unknown {
				p.Arcs[h*nodes+m] = 1
			}
		}
		best, err = solver.Best(ctx, p)
	}
	if err != nil {
		return &conllu.Error{File: s.File, Line: s.Line, Err: err}
	}
	roots := s.Children(0)
	for i := range s.Words {
		if w := &s.Words[i]; w.Head != conllu.Unknown {
			w.Head = best.Heads[i+1]
		}
	}
	gained := slices.DeleteFunc(s.Children(0), func(w *conllu.Word) bool { return slices.Contains(roots, w) })
	lost := slices.DeleteFunc(roots, func(w *conllu.Word) bool { return w.Head == 0 })
	for ; len(gained) > 0 && len(lost) > 0; gained, lost = gained[1:], lost[1:] {
		gained[0].Deprel, lost[0].Deprel = lost[0].Deprel, gained[0].Deprel
	}
	for _, w := range slices.Concat(gained, lost) {
		w.Deprel = blank
	}
	return nil
}
