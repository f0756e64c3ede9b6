// Package infer is all that is done with scores, whoever made them: decoding
// them into annotation, and the loss that trains them.
package infer

import (
	"context"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/scorer"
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

// Annotate writes the best labelled tree into s, and the tags if there are any.
func (sp *Space) Annotate(ctx context.Context, solver *tree.Solver, scores *scorer.Scores, s *conllu.Sentence) error {
	sp.restrict(&scores.Problem)
	best, err := solver.Best(ctx, &scores.Problem)
	if err != nil {
		return err
	}
	for i := range s.Words {
		w := &s.Words[i]
		w.Head, w.Deprel = best.Heads[i+1], sp.Labels[best.Labels[i+1]].Name
	}
	for i, tags := range scores.Tags {
		w := &s.Words[i]
		w.UPOS, w.XPOS, w.Feats = tags.UPOS, tags.XPOS, tags.Feats
	}
	return nil
}
