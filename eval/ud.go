package eval

import (
	"slices"
	"strings"
)

// The parts of Universal Dependencies' inventories that the metrics depend on.
var (
	contentLabels = setOf(`acl advcl advmod amod appos ccomp compound conj csubj dep discourse dislocated expl
		fixed flat goeswith iobj list nmod nsubj nummod obj obl orphan parataxis reparandum root vocative xcomp`)
	functionLabels = setOf(`aux case cc clf cop det mark`)

	universalFeatures = setOf(`Abbr Animacy Aspect Case Definite Degree Evident Foreign Gender Mood Number
		NumType Person Polarity Polite Poss PronType Reflex Tense VerbForm Voice`)

	// CONJ is version 1's name for CCONJ.
	universalTags = setOf(`ADJ ADP ADV AUX CCONJ CONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X`)
)

func setOf(names string) map[string]bool {
	set := make(map[string]bool)
	for name := range strings.FieldsSeq(names) {
		set[name] = true
	}
	return set
}

// sameFeatures reports whether two FEATS columns have the same universal features.
func sameFeatures(a, b string) bool {
	return a == b || slices.Equal(universalItems(a), universalItems(b))
}

func universalItems(feats string) []string {
	items := slices.DeleteFunc(strings.Split(feats, "|"), func(item string) bool {
		name, _, _ := strings.Cut(item, "=")
		return !universalFeatures[name]
	})
	slices.Sort(items)
	return items
}
