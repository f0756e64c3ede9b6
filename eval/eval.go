// Package eval scores a parser's output against a gold treebank.
//
// Its metrics are those of the CoNLL 2018 shared task, which Universal
// Dependencies still uses, and agree with the official scorer in every digit.
// To them it adds complete match. Enhanced graphs are not scored.
//
// The two sides must hold the same text, spaces aside, but may split it into
// different sentences, tokens and words. Words are aligned through their
// places in that text, and a head is right if it is aligned with the gold
// head. A sentence may have several roots, as in CoNLL-X files.
package eval

import (
	"context"
	"iter"

	"github.com/espalier-nlp/espalier/conllu"
)

// Options narrow what is scored. The zero value gives the official scores.
//
// The gold side alone decides what is left out, so a system cannot hide its
// errors. A system word counts if the gold word that it is aligned with does.
// An unaligned word, a token or a sentence counts if it shares any text with
// a gold one that counts. A word that is left out can still be a head, but is
// none of the function words that MLAS compares.
type Options struct {
	// NoPunct leaves punctuation out of every metric but Tokens and Sentences.
	//
	// A gold word is punctuation if its UPOS is PUNCT. In a sentence that is
	// not tagged with UD's tags, so is a word whose form is all Unicode
	// punctuation, as in the CoNLL-X shared task. A sentence is tagged with
	// UD's tags if it has no others and they are not all X.
	NoPunct bool

	// NonProjective scores only the sentences whose gold tree has two arcs
	// that cross. The arc of a root comes from before the first word, and the
	// arcs of punctuation are considered even under NoPunct.
	NonProjective bool
}

// Compare scores the system sentences against the gold ones. It reads both in
// step, holds only a few at a time, and changes none.
//
// An error from either sequence or from ctx is returned as it is. Any other
// wraps a [*conllu.Error]: the texts differ, a head is unknown or out of
// range, heads form a cycle, a form holds only spaces, or a run of overlapping
// multiword tokens is too long to align (over 8,192 by 8,192 words).
func Compare(ctx context.Context, gold, system iter.Seq2[*conllu.Sentence, error], opts Options) (*Report, error) {
	nextGold, stopGold := iter.Pull2(gold)
	defer stopGold()
	nextSystem, stopSystem := iter.Pull2(system)
	defer stopSystem()

	c := comparison{
		ctx:    ctx,
		gold:   &side{name: "gold", next: nextGold},
		system: &side{name: "system", next: nextSystem},
		tally:  tally{opts: opts},
	}
	c.align()
	if c.err != nil {
		return nil, c.err
	}
	return c.tally.report(), nil
}
