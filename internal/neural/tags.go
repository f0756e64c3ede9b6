package neural

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/internal/simd"
)

// A tagset lists the values that training saw in each column, sorted.
//
// The tagger has an output for each UPOS, each XPOS and each single feature
// such as Case=Nom. A FEATS bundle scores the sum of its features, so rare
// bundles learn from common ones, and only bundles that exist are predicted.
type tagset struct {
	UPOS  []string `json:"upos"`
	XPOS  []string `json:"xpos"`
	Feats []string `json:"feats"`

	features int
	// Bundles that begin alike share their partial sums. Sum 0 is zero, and
	// sum i+1 is given by terms[i].
	terms []term
	ends  []int32 // by bundle, its sum
}

// A term extends a partial sum by one of the tagger's outputs.
type term struct{ sum, output int32 }

// goldTags are a word's indices into a tagset.
type goldTags struct{ upos, xpos, feats int }

// untagged stands for a word with no UPOS in a treebank that has some.
var untagged = goldTags{-1, -1, -1}

func collectTags(sentences []*conllu.Sentence) *tagset {
	tagged := slices.ContainsFunc(sentences, func(s *conllu.Sentence) bool {
		return slices.ContainsFunc(s.Words, func(w conllu.Word) bool { return w.UPOS != "_" })
	})
	column := func(of func(w *conllu.Word) string) []string {
		seen := map[string]bool{}
		for _, s := range sentences {
			for i := range s.Words {
				if w := &s.Words[i]; w.UPOS != "_" || !tagged {
					seen[of(w)] = true
				}
			}
		}
		return slices.Sorted(maps.Keys(seen))
	}
	t := &tagset{
		UPOS:  column(func(w *conllu.Word) string { return w.UPOS }),
		XPOS:  column(func(w *conllu.Word) string { return w.XPOS }),
		Feats: column(func(w *conllu.Word) string { return string(w.Feats) }),
	}
	t.index()
	return t
}

func (t *tagset) check() error {
	if t == nil || len(t.UPOS) == 0 || len(t.XPOS) == 0 || len(t.Feats) == 0 {
		return errors.New("a list of tags is empty")
	}
	return nil
}

// index numbers the single features, in order of first appearance. The empty
// bundle "_" counts as one.
func (t *tagset) index() {
	outputs, sums := map[string]int32{}, map[term]int32{}
	t.ends = make([]int32, len(t.Feats))
	for bundle, feats := range t.Feats {
		for feature := range strings.SplitSeq(feats, "|") {
			if _, ok := outputs[feature]; !ok {
				outputs[feature] = int32(len(t.UPOS) + len(t.XPOS) + len(outputs))
			}
			next := term{t.ends[bundle], outputs[feature]}
			if _, ok := sums[next]; !ok {
				t.terms = append(t.terms, next)
				sums[next] = int32(len(t.terms))
			}
			t.ends[bundle] = sums[next]
		}
	}
	t.features = len(outputs)
}

// tagScratch is room for one word's partial sums and bundle scores.
type tagScratch struct{ sums, bundles []float32 }

func (t *tagset) scratch(a *arena) tagScratch {
	return tagScratch{a.matrix(1, len(t.terms)+1).Row(0), a.matrix(1, len(t.Feats)).Row(0)}
}

// width is the number of the tagger's outputs.
func (t *tagset) width() int { return len(t.UPOS) + len(t.XPOS) + t.features }

func (t *tagset) gold(w *conllu.Word) goldTags {
	upos, ok := slices.BinarySearch(t.UPOS, w.UPOS)
	if !ok {
		return untagged
	}
	xpos, _ := slices.BinarySearch(t.XPOS, w.XPOS)
	feats, _ := slices.BinarySearch(t.Feats, string(w.Feats))
	return goldTags{upos, xpos, feats}
}

// split returns the scores of each column's values, given one word's outputs.
func (t *tagset) split(outputs []float32, s tagScratch) (upos, xpos, feats []float32) {
	s.sums[0] = 0
	for i, term := range t.terms {
		s.sums[i+1] = s.sums[term.sum] + outputs[term.output]
	}
	for bundle, end := range t.ends {
		s.bundles[bundle] = s.sums[end]
	}
	return outputs[:len(t.UPOS)], outputs[len(t.UPOS):][:len(t.XPOS)], s.bundles
}

// best returns a word's likeliest tags.
func (t *tagset) best(outputs []float32, s tagScratch) scorer.Tags {
	upos, xpos, feats := t.split(outputs, s)
	choose := func(values []string, scores []float32) string {
		if len(values) == 1 && values[0] == "_" {
			return ""
		}
		return values[simd.ArgMax(scores)]
	}
	return scorer.Tags{UPOS: choose(t.UPOS, upos), XPOS: choose(t.XPOS, xpos), Feats: conllu.Features(choose(t.Feats, feats))}
}

// loss returns a word's weighted tagging loss, and overwrites its outputs with
// their gradient.
func (t *tagset) loss(outputs []float32, s tagScratch, gold goldTags, weight float32) float64 {
	if gold == untagged {
		clear(outputs)
		return 0
	}
	upos, xpos, feats := t.split(outputs, s)
	loss := crossEntropy(upos, gold.upos) + crossEntropy(xpos, gold.xpos) + crossEntropy(feats, gold.feats)
	clear(outputs[len(upos)+len(xpos):])
	clear(s.sums)
	for bundle, end := range t.ends {
		s.sums[end] += feats[bundle]
	}
	for i, term := range slices.Backward(t.terms) {
		s.sums[term.sum] += s.sums[i+1]
		outputs[term.output] += s.sums[i+1]
	}
	simd.Scale(outputs, weight)
	return float64(weight) * loss
}

// crossEntropy returns -log softmax(scores)[gold], and overwrites the scores
// with its gradient.
func crossEntropy(scores []float32, gold int) float64 {
	score := float64(scores[gold])
	logSum := simd.Softmax(scores, scores)
	scores[gold]--
	return logSum - score
}
