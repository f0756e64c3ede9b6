package infer

import (
	"context"

	"github.com/espalier-nlp/espalier/tree"
)

// Loss returns the tree CRF's loss, -log p(gold), where gold[i] is the head of
// word i+1. It overwrites p.Arcs with the loss's gradient, which is each arc's
// marginal less one for a gold arc.
func (sp *Space) Loss(ctx context.Context, solver *tree.Solver, p *tree.Problem, gold []int) (float64, error) {
	sp.restrict(p)
	dist, err := solver.Sum(ctx, p)
	if err != nil {
		return 0, err
	}
	loss, nodes := dist.LogZ(), p.N+1
	for i, head := range gold {
		loss -= p.Arcs[head*nodes+i+1]
	}
	copy(p.Arcs, dist.Marginals())
	for i, head := range gold {
		p.Arcs[head*nodes+i+1]--
	}
	return loss, nil
}
