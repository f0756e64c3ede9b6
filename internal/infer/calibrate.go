package infer

// Temperatures are fitted to what a user sees: the probability given to each
// word's chosen head, and to its chosen label when that head is right. Each
// minimises the log loss of that probability as a forecast of being right.

import (
	"context"
	"math"
	"slices"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/tree"
)

// maxCalibrationArcs bounds the scores that are held, and so the time to fit them.
const maxCalibrationArcs = 4 << 20

// A Calibrator gathers a model's scores for sentences that it was not trained on.
type Calibrator struct {
	Space *Space

	solver tree.Solver
	trees  []treeForecast
	labels []labelForecast
	arcs   int
}

type treeForecast struct {
	problem      tree.Problem
	chosen, gold []int
}

type labelForecast struct {
	logp  []float64
	best  int
	right bool
}

// Add takes the scorer's problem for a sentence whose tree is known, at least in part.
func (c *Calibrator) Add(ctx context.Context, p *tree.Problem, gold *conllu.Sentence) error {
	if c.arcs+len(p.Arcs) > maxCalibrationArcs {
		return nil
	}
	c.arcs += len(p.Arcs)
	p.ManyRoots = c.Space.ManyRoots
	best, err := c.solver.Best(ctx, p)
	if err != nil {
		return err
	}
	known := c.Space.Partial(gold)
	c.trees = append(c.trees, treeForecast{
		tree.Problem{N: p.N, Arcs: slices.Clone(p.Arcs), ManyRoots: p.ManyRoots}, slices.Clone(best.Heads), known.Heads,
	})
	for m := 1; m <= p.N; m++ {
		if best.Heads[m] == known.Heads[m] && gold.Words[m-1].Deprel != blank {
			logp := make([]float64, p.NumLabels)
			p.Labels(best.Heads[m], m, logp)
			c.labels = append(c.labels, labelForecast{logp, best.Labels[m], best.Labels[m] == known.Labels[m]})
		}
	}
	return nil
}

// Fit returns the temperatures that suit the sentences added.
func (c *Calibrator) Fit(ctx context.Context) (t Temperatures, err error) {
	if t.Arc, err = fit(func(temperature float64) (float64, error) { return c.headLoss(ctx, temperature) }); err != nil {
		return t, err
	}
	t.Label, err = fit(c.labelLoss)
	return t, err
}

func (c *Calibrator) headLoss(ctx context.Context, temperature float64) (float64, error) {
	var arcs []float64
	loss := 0.0
	for i := range c.trees {
		f := &c.trees[i]
		p := f.problem
		arcs = slices.Grow(arcs[:0], len(p.Arcs))[:len(p.Arcs)]
		cool(arcs, p.Arcs, temperature)
		p.Arcs = arcs
		d, err := c.solver.Sum(ctx, &p)
		if err != nil {
			return 0, err
		}
		for m := 1; m <= p.N; m++ {
			if f.gold[m] != tree.Unknown {
				loss += logLoss(d.Marginal(f.chosen[m], m), f.chosen[m] == f.gold[m])
			}
		}
	}
	return loss, nil
}

func (c *Calibrator) labelLoss(temperature float64) (float64, error) {
	cooled, loss := make([]float64, len(c.Space.Labels)), 0.0
	var scratch []float32
	for _, f := range c.labels {
		coolLabels(cooled, f.logp, temperature, &scratch)
		loss += logLoss(math.Exp(cooled[f.best]), f.right)
	}
	return loss, nil
}

func logLoss(probability float64, right bool) float64 {
	// Some gold annotation is simply wrong, and must not outweigh all the rest.
	const noise = 0.002
	if !right {
		probability = 1 - probability
	}
	return -math.Log(noise + (1-2*noise)*probability)
}

// fit returns the temperature with the least loss. That is flat wherever the
// scores saturate, so the search tries each power of 2, then ever smaller steps
// from the best. A weak pull towards 1 decides when there is little data.
func fit(loss func(temperature float64) (float64, error)) (float64, error) {
	const pull, precision = 2, 0.005
	best, least := 1.0, math.Inf(1)
	var err error
	try := func(temperature float64) {
		if err != nil || temperature < coldest || temperature > hottest {
			return
		}
		var value float64
		value, err = loss(temperature)
		if value += pull * math.Pow(math.Log(temperature), 2); value < least {
			best, least = temperature, value
		}
	}
	for temperature := coldest; temperature <= hottest; temperature *= 2 {
		try(temperature)
	}
	for step := math.Sqrt2; step > 1+precision; step = math.Sqrt(step) {
		centre := best
		if try(centre * step); best == centre {
			try(centre / step)
		}
	}
	return math.Round(100*best) / 100, err
}
