package neural

import (
	"sync"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/internal/simd"
)

// A Scorer is a trained network. It implements scorer.Scorer.
type Scorer struct {
	net       *network
	vocab     *vocabulary
	givenTags bool
	// The embeddings stay in half precision, in the model file's own bytes:
	// there is nothing to load, and half as much to fetch from memory.
	embeddings []byte
	passes     sync.Pool
}

// Score implements scorer.Scorer.
func (s *Scorer) Score(batch []*conllu.Sentence, use func(i int, scores *scorer.Scores)) {
	if len(batch) == 0 {
		return
	}
	p, ok := s.passes.Get().(*pass)
	if !ok {
		p = &pass{net: s.net}
	}
	defer s.passes.Put(p)

	p.begin(len(batch), func(i int) int { return len(batch[i].Words) })
	encoded := p.encode(s.embed(p, batch))
	tagScores := s.net.tagger.forward(p, encoded.Matrix)
	scratch := s.net.tags.scratch(&p.arena)
	r, _ := p.roles(encoded.Matrix)

	tags := make([]scorer.Tags, p.positions())
	mark := p.arena.used
	for slot, i := range p.order {
		scores := scorer.Scores{Tags: tags[:p.lengths[slot]]}
		for position := range scores.Tags {
			tags[position] = s.net.tags.best(tagScores.Row(p.row(slot, position)), scratch)
		}
		r.scoreArcs(p, slot, &scores.Problem)
		use(i, &scores)
		p.arena.release(mark)
	}
}

// embed returns the vector of each word.
func (s *Scorer) embed(p *pass, batch []*conllu.Sentence) simd.Matrix {
	words := p.arena.zeros(p.rows(), s.net.Embedding)
	rowBytes := s.net.Embedding * simd.HalfBytes
	var ids []int32
	for slot, i := range p.order {
		for position := range batch[i].Words {
			word := words.Row(p.row(slot, position))
			ids = s.vocab.appendFeatures(ids[:0], tokenOf(&batch[i].Words[position], s.givenTags))
			for _, id := range ids {
				simd.AddHalves(word, s.embeddings[int(id)*rowBytes:][:rowBytes])
			}
		}
	}
	return words
}
