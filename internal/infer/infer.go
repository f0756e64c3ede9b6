// Package infer is all that is done with scores, whoever made them: decoding
// them into annotation, and the loss that trains them.
package infer

import (
	"context"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/tree"
)

// A Space is the set of labelled trees that a model chooses among.
type Space struct {
	Labels    Labels `json:"labels"`
	ManyRoots bool   `json:"many_roots"`
}

// restrict confines a problem to the space.
func (sp *Space) restrict(p *tree.Problem) {
	p.ManyRoots = sp.ManyRoots
}

// Annotate writes the best labelled tree into s.
func (sp *Space) Annotate(ctx context.Context, solver *tree.Solver, p *tree.Problem, s *conllu.Sentence) error {
	sp.restrict(p)
	best, err := solver.Best(ctx, p)
	if err != nil {
		return err
	}
	for i := range s.Words {
		w := &s.Words[i]
		w.Head, w.Deprel = best.Heads[i+1], sp.Labels[best.Labels[i+1]].Name
	}
	return nil
}
