package infer

import (
	"context"
	"slices"

	"github.com/espalier-nlp/espalier/tree"
)

// Loss returns the tree CRF's loss, -log p(gold), and overwrites p.Arcs with its
// gradient: each arc's marginal, less its marginal given gold.
//
// gold may be partial, and then stands for all the trees that agree with it. A
// known label counts here only if its head is unknown: posterior is then told
// the probability of each head, by which the label's own gradient is weighted.
func (sp *Space) Loss(ctx context.Context, solver *tree.Solver, p *tree.Problem, gold tree.Tree, posterior func(h, m int, probability float64)) (float64, error) {
	p.ManyRoots = sp.ManyRoots
	if slices.Contains(gold.Heads[1:], tree.Unknown) {
		return partialLoss(ctx, solver, p, gold, posterior)
	}
	dist, err := solver.Sum(ctx, p)
	if err != nil {
		return 0, err
	}
	loss, nodes := dist.LogZ(), p.N+1
	for m := 1; m < nodes; m++ {
		loss -= p.Arcs[gold.Heads[m]*nodes+m]
	}
	copy(p.Arcs, dist.Marginals())
	for m := 1; m < nodes; m++ {
		p.Arcs[gold.Heads[m]*nodes+m]--
	}
	return loss, nil
}

func partialLoss(ctx context.Context, solver *tree.Solver, p *tree.Problem, gold tree.Tree, posterior func(h, m int, probability float64)) (float64, error) {
	gold.Labels = slices.Clone(gold.Labels)
	for m := range gold.Labels {
		if gold.Heads[m] != tree.Unknown {
			gold.Labels[m] = tree.Unknown
		}
	}
	given, err := p.Given(gold)
	if err != nil {
		return 0, err
	}
	dist, err := solver.Sum(ctx, p)
	if err != nil {
		return 0, err
	}
	logZ := dist.LogZ()
	copy(p.Arcs, dist.Marginals())
	if dist, err = solver.Sum(ctx, given); err != nil {
		return 0, err
	}
	for arc, marginal := range dist.Marginals() {
		p.Arcs[arc] -= marginal
		if m := arc % (p.N + 1); marginal > 0 && gold.Labels != nil && gold.Labels[m] != tree.Unknown {
			posterior(arc/(p.N+1), m, marginal)
		}
	}
	return logZ - dist.LogZ(), nil
}
