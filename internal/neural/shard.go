package neural

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/simd"
	"github.com/espalier-nlp/espalier/tree"
)

// An example is a training sentence, in numbers. Its lists have an entry a word.
type example struct {
	features [][]int32
	tags     []goldTags
	gold     tree.Tree // it may be partial

	respellings
	stopped bool // the last word is a final stop
}

// A shard is one thread's share of a batch, with a gradient of its own.
type shard struct {
	pass
	source   rand.PCG
	solver   tree.Solver
	batch    []*example
	labelled []labelledArc

	// The embeddings' gradient is sparse: each use adds a row of wordGrad to
	// that of a feature.
	uses     []featureUse
	wordGrad simd.Matrix
}

// A word with a label and no head has an arc for each head, so those are learned
// some rows at a time, and the least likely not at all.
const labelRows, negligibleArc = 512, 1e-5

type featureUse struct{ feature, row int32 }

// backpropagate returns the loss of the shard's batch, and adds to its gradient.
func (s *shard) backpropagate(ctx context.Context, t *Trainer) (float64, error) {
	p, net := &s.pass, t.net
	p.begin(len(s.batch), func(i int) int { return len(s.batch[i].tags) })
	words, wordMask := s.embed(t)
	encoded := p.encode(words)
	r, roleMask := p.roles(encoded.Matrix)
	roleGrad := r.zeroGrad(p)

	s.labelled = s.labelled[:0]
	for slot, i := range p.order {
		gold := s.batch[i].gold
		for m, h := range gold.Heads {
			if h != tree.Unknown && gold.Labels[m] != tree.Unknown {
				s.labelled = append(s.labelled, labelledArc{slot, h, m, gold.Labels[m], 1})
			}
		}
	}
	loss := r.labelLoss(p, s.labelled, &roleGrad)
	tagScores := net.tagger.forward(p, encoded.Matrix)
	scratch := net.tags.scratch(&p.arena)
	mark := p.arena.used
	for slot, i := range p.order {
		for position, gold := range s.batch[i].tags {
			loss += net.tags.loss(tagScores.Row(p.row(slot, position)), scratch, gold, t.recipe.tagWeight)
		}
		var problem tree.Problem
		arcs := r.scoreArcs(p, slot, &problem)
		gold := s.batch[i].gold
		s.labelled = s.labelled[:0]
		treeLoss, err := t.space.Loss(ctx, &s.solver, &problem, gold, infer.Gradients{Labels: func(h, m int, probability float64) {
			if probability > negligibleArc {
				s.labelled = append(s.labelled, labelledArc{slot, h, m, gold.Labels[m], float32(probability)})
			}
		}})
		if err != nil {
			return 0, err
		}
		loss += treeLoss
		arcs.backward(p, problem.Arcs, &roleGrad)
		p.arena.release(mark)
		// The tree's loss has these labels in it already; only their gradient is due.
		for some := range slices.Chunk(s.labelled, labelRows) {
			r.labelLoss(p, some, &roleGrad)
			p.arena.release(mark)
		}
	}

	encodedGrad := r.backward(p, encoded.Matrix, roleMask, &roleGrad)
	addRows(encodedGrad, net.tagger.backward(p, encoded.Matrix, tagScores))
	s.wordGrad = encoded.backward(p, encodedGrad)
	for i := range words.Rows {
		simd.Times(s.wordGrad.Row(i), s.wordGrad.Row(i), wordMask.Row(i))
	}
	return loss, nil
}

// embed returns the vector of each word after dropout, and the mask that it
// applied, which has a row a word.
func (s *shard) embed(t *Trainer) (words, wordMask simd.Matrix) {
	words, wordMask = s.arena.zeros(s.rows(), t.table.Cols), s.arena.matrix(s.rows(), t.table.Cols)
	s.uses = s.uses[:0]
	for slot, i := range s.order {
		for position, features := range s.batch[i].features {
			row := s.row(slot, position)
			if s.rng.Float64() < s.dropout.word {
				features = nil
			}
			for _, feature := range features {
				// Dropping rare features most teaches the network to do without them.
				count := float64(t.featureCounts[feature])
				if s.rng.Float64() < (1-s.dropout.feature)*count/(count+t.recipe.rare) {
					simd.Add(words.Row(row), t.table.Row(int(feature)))
					s.uses = append(s.uses, featureUse{feature, int32(row)})
				}
			}
			s.draw(wordMask.Row(row), s.dropout.embedding)
			simd.Times(words.Row(row), words.Row(row), wordMask.Row(row))
		}
	}
	return words, wordMask
}
