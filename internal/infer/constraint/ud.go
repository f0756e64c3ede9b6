package constraint

// A small treebank has too few words to show most of what it avoids. If its labels and tags are those of
// Universal Dependencies 2, the rules of those guidelines are assumed, each until the treebank contradicts it.
// They are those of level 3 of its validator that a Rule can express.

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
)

var (
	udCategories = strings.Fields("ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X")
	udRelations  = strings.Fields(`acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det discourse
		dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan parataxis punct reparandum root vocative xcomp`)
)

// udOnlyCategories has the relations that only a few categories may have.
var udOnlyCategories = map[string]string{
	"advmod":   "ADJ ADV CCONJ DET PART SYM",
	"aux":      "AUX",
	"case":     "ADP ADV CCONJ INTJ NOUN PART SCONJ SYM VERB X",
	"cc":       "ADP ADV CCONJ PART SCONJ SYM X",
	"cop":      "AUX DET PRON SYM",
	"det":      "DET PRON",
	"expl":     "DET PART PRON",
	"goeswith": "X",
	"mark":     "ADP ADV CCONJ PART SCONJ SYM VERB X",
	"nummod":   "NOUN NUM SYM",
	"punct":    "PUNCT",
}

// udOnlyChildren has the relations of function words, and the few that their dependents may have.
var udOnlyChildren = map[string]string{
	"aux":      "cc conj fixed goeswith punct reparandum",
	"case":     "advmod cc conj fixed goeswith obl punct reparandum",
	"cc":       "conj fixed goeswith punct reparandum",
	"clf":      "advmod cc conj fixed goeswith obl punct reparandum",
	"cop":      "cc conj fixed goeswith punct reparandum",
	"det":      "advmod case cc clf compound conj det discourse fixed flat goeswith obl parataxis punct reparandum",
	"fixed":    "conj goeswith punct reparandum",
	"goeswith": "",
	"mark":     "advmod cc conj fixed goeswith obl punct reparandum",
	"punct":    "punct",
}

// isUD reports whether at least 99% of the words have a universal relation and a universal category.
func (n *counts) isUD() bool {
	universal := 0
	for e, words := range n.seen {
		if e.Kind == categoryRule && slices.Contains(udRelations, relation(e.Label)) && slices.Contains(udCategories, e.name) {
			universal += words
		}
	}
	return universal > 0 && 100*universal >= 99*n.words[Context{Kind: categoryRule}]
}

// WithUD returns c with each of this file's rules for the sentences' labels and tags, even one that they
// contradict. c may be nil. It is an error if they are in another scheme.
func (c *Constraints) WithUD(sentences []*conllu.Sentence) (*Constraints, error) {
	n := count(sentences)
	if !n.ud {
		return nil, errors.New("the data's labels and tags are not those of Universal Dependencies 2, so its rules cannot be kept")
	}
	strict, forbidden := new(Constraints), map[Context][]string{}
	if c != nil {
		strict.Tags = c.Tags
		for _, r := range c.Rules {
			forbidden[r.Context] = slices.Clone(r.Forbids)
		}
	}
	names := n.names()
	for in := range n.words {
		for _, name := range names[in.Kind] {
			covered := in.Category != "" && udForbids(Context{in.Kind, in.Label, ""}, name)
			if in.Label != "" && udForbids(in, name) && !covered {
				forbidden[in] = append(forbidden[in], name)
			}
		}
	}
	for _, in := range slices.SortedFunc(maps.Keys(forbidden), Context.compare) {
		slices.Sort(forbidden[in])
		strict.Rules = append(strict.Rules, Rule{in, slices.Compact(forbidden[in])})
	}
	return strict, nil
}

// udForbids reports whether the guidelines forbid the named thing to words in the context.
func udForbids(in Context, name string) bool {
	own, other := relation(in.Label), relation(name)
	switch in.Kind {
	case categoryRule:
		only, restricted := udOnlyCategories[own]
		return restricted && !among(only, name) || name == "PUNCT" && !among("punct root", own) || name == "PROPN" && own == "fixed"
	case childRule:
		only, restricted := udOnlyChildren[own]
		nominal := among("NOUN PRON PROPN", in.Category) && among("dislocated expl iobj nmod nsubj obj obl vocative", own)
		return restricted && !among(only, other) || nominal && other == "obl" || in.Category == "PROPN" && other == "fixed"
	case siblingRule:
		return isInnerSubject(in.Label) && isInnerSubject(name) || own == "obj" && other == "obj"
	default:
		return name == leftArc && among("appos conj fixed flat goeswith", own) || name == crossingArc && own == "punct"
	}
}

func isInnerSubject(label string) bool {
	return among("csubj nsubj", relation(label)) && !strings.HasSuffix(label, ":outer")
}

// relation returns a label without its subtype.
func relation(label string) string {
	universal, _, _ := strings.Cut(label, ":")
	return universal
}

func among(list, name string) bool { return slices.Contains(strings.Fields(list), name) }
