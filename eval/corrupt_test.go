package eval_test

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
)

// A corrupter makes a system's output from gold sentences: the same text, with
// each kind of error made at about the given rate.
type corrupter struct {
	*rand.Rand
	rate float64
}

func (c corrupter) errs() bool { return c.Float64() < c.rate }

// A draft is a token whose words are numbered through the whole file, in ID
// and Head, so that they can move between sentences.
type draft struct {
	form      string
	words     []conllu.Word
	multiword bool
	last      bool // of its sentence
}

func (c corrupter) corrupt(gold []*conllu.Sentence) []*conllu.Sentence {
	var out []*conllu.Sentence
	var tokens []draft
	all := c.retokenize(drafts(gold))
	for i, t := range all {
		tokens = append(tokens, t)
		if i == len(all)-1 || t.last && !c.errs() || c.errs() && c.IntN(8) == 0 {
			out = append(out, c.sentence(tokens))
			tokens = nil
		}
	}
	return out
}

func drafts(sentences []*conllu.Sentence) []draft {
	var out []draft
	base := 0
	for _, s := range sentences {
		words := slices.Clone(s.Words)
		for i := range words {
			words[i].ID += base
			if words[i].Head > 0 {
				words[i].Head += base
			}
		}
		for i := 0; i < len(words); {
			t := draft{form: words[i].Form, words: words[i : i+1]}
			if j := slices.IndexFunc(s.Multiwords, func(m conllu.Multiword) bool { return m.First == i+1 }); j >= 0 {
				t = draft{form: s.Multiwords[j].Form, words: words[i:s.Multiwords[j].Last], multiword: true}
			}
			i += len(t.words)
			t.last = i == len(words)
			out = append(out, t)
		}
		base += len(words)
	}
	return out
}

func (c corrupter) retokenize(tokens []draft) []draft {
	var out []draft
	for i := 0; i < len(tokens); i++ {
		t, next := tokens[i], tokens[min(i+1, len(tokens)-1)]
		if !c.errs() {
			out = append(out, t)
			continue
		}
		letters := []rune(strings.Join(strings.Fields(t.form), ""))
		switch kind := c.IntN(5); {
		case kind <= 1 && i+1 < len(tokens): // merge, into one word or a multiword token
			t = draft{t.form + next.form, slices.Concat(t.words, next.words), kind == 1, next.last}
			i++
		case kind == 2 && len(letters) > 1: // split
			cut := 1 + c.IntN(len(letters)-1)
			out = append(out, draft{form: string(letters[:cut]), words: t.words})
			t.form = string(letters[cut:])
		case kind == 3: // expand to words from nearby, shuffled and in other cases
			t.words, t.multiword = slices.Concat(t.words, next.words, tokens[max(i-1, 0)].words), true
			c.Shuffle(len(t.words), func(a, b int) { t.words[a], t.words[b] = t.words[b], t.words[a] })
			t.words = t.words[:2+c.IntN(2)]
			t.words[0].Form = strings.ToUpper(t.words[0].Form)
		default: // fail to expand
			t.multiword = false
		}
		out = append(out, t)
	}
	return out
}

func (c corrupter) sentence(tokens []draft) *conllu.Sentence {
	s := new(conllu.Sentence)
	for _, t := range tokens {
		if t.multiword {
			s.Multiwords = append(s.Multiwords, conllu.Multiword{First: len(s.Words) + 1, Last: len(s.Words) + len(t.words), Form: t.form})
			s.Words = append(s.Words, t.words...)
		} else {
			s.Words = append(s.Words, t.words[0])
			s.Words[len(s.Words)-1].Form = t.form
		}
	}
	old, ids := slices.Clone(s.Words), make(map[int]int)
	for i, w := range old {
		ids[w.ID] = i + 1
		s.Words[i].ID, s.Words[i].Head, s.Words[i].Deps = i+1, 0, "_"
	}
	for i := range s.Words {
		w, head := &s.Words[i], ids[old[i].Head]
		if c.errs() {
			head = c.IntN(len(old) + 1)
		}
		above := head
		for above != 0 && above != w.ID {
			above = s.Words[above-1].Head
		}
		if above == 0 { // no cycle
			w.Head = head
		}
		if c.errs() {
			c.mislabel(w, old[c.IntN(len(old))])
		}
	}
	return s
}

func (c corrupter) mislabel(w *conllu.Word, other conllu.Word) {
	switch c.IntN(6) {
	case 0:
		w.UPOS = other.UPOS
	case 1:
		w.XPOS, w.Lemma = other.XPOS, "_"
	case 2:
		w.Feats = other.Feats
	case 3:
		w.Lemma = other.Lemma
	case 4:
		w.Deprel += ":sub"
	default:
		w.Deprel = other.Deprel
	}
}

// tangledPair returns two analyses of a text with so few different words that
// alignment is full of ties.
func tangledPair(seed uint64, sentences int) (gold, system []*conllu.Sentence) {
	c := corrupter{rand.New(rand.NewPCG(seed, 1)), 0.4}
	pick := func(choices ...string) string { return choices[c.IntN(len(choices))] }
	base := make([]*conllu.Sentence, sentences)
	for i := range base {
		base[i] = new(conllu.Sentence)
		for j := range 1 + c.IntN(5) {
			base[i].Words = append(base[i].Words, conllu.Word{
				ID: j + 1, Head: c.IntN(j + 1),
				Form:   pick("a", "a", "b", "ab", "aab", "a b", ".", "İ", "i", "ας", "ασ"),
				UPOS:   pick("NOUN", "DET", "PUNCT"),
				Deprel: pick("obj", "nsubj", "det", "case", "punct"),
				Feats:  conllu.Features(pick("_", "Case=Nom", "Case=Nom|Typo=Yes")),
				Lemma:  pick("_", "a", "b"),
			})
		}
	}
	return c.corrupt(base), c.corrupt(base)
}
